/**
 * Finds routes on demand and forwards packets along them, in the manner of AODV.
 *
 * <p>May use {@code dev.earshot.route.hop}, {@code dev.earshot.route.wire}, {@code
 * dev.earshot.toolkit.mesh}, {@code dev.earshot.toolkit.table}, {@code dev.earshot.toolkit.time}
 * and {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.route.routing;

import org.jspecify.annotations.NullMarked;
