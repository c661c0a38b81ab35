/**
 * The frames and packets of the route provider.
 *
 * <p>May use {@code dev.earshot.toolkit.mesh} and {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.route.wire;

import org.jspecify.annotations.NullMarked;
