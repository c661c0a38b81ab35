/**
 * The provider {@code neighbors=trajectory}, which brings every plan to every node.
 *
 * <p>May use {@code dev.earshot.neighbors}, {@code dev.earshot.neighbors.plan} and {@code
 * dev.earshot.toolkit.time}.
 */
@NullMarked
package dev.earshot.neighbors.trajectory;

import org.jspecify.annotations.NullMarked;
