/**
 * Plans of movement, for the providers that predict: how a node makes its plan, how plans are
 * stored and sent, when two of them meet, and how sure that is.
 *
 * <p>May use {@code dev.earshot.neighbors}, {@code dev.earshot.toolkit.mesh}, {@code
 * dev.earshot.toolkit.table}, {@code dev.earshot.toolkit.time} and {@code
 * dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.neighbors.plan;

import org.jspecify.annotations.NullMarked;
