/**
 * The route provider {@code reactive}, which joins three layers: {@code hop} crosses one link,
 * {@code routing} finds the way, and {@code delivery} makes messages of packets.
 *
 * <p>May use {@code dev.earshot.route.delivery}, {@code dev.earshot.route.hop}, {@code
 * dev.earshot.route.routing}, {@code dev.earshot.route.wire}, {@code dev.earshot.toolkit.table} and
 * {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.route;

import org.jspecify.annotations.NullMarked;
