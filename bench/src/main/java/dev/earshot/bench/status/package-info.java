/**
 * How well names and status spread, and at what cost.
 *
 * <p>May use {@code dev.earshot.bench}, {@code dev.earshot.sim} and {@code
 * dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.bench.status;

import org.jspecify.annotations.NullMarked;
