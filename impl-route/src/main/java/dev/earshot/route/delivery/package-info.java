/**
 * Messages and requests from end to end: whole, in order and once.
 *
 * <p>May use {@code dev.earshot.route.hop}, {@code dev.earshot.route.routing}, {@code
 * dev.earshot.route.wire}, {@code dev.earshot.toolkit.table}, {@code dev.earshot.toolkit.time} and
 * {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.route.delivery;

import org.jspecify.annotations.NullMarked;
