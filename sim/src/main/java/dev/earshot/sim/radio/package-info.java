/**
 * Carries datagrams between simulated nodes, with range, loss, latency and collisions.
 *
 * <p>May use {@code dev.earshot.sim.mobility}, {@code dev.earshot.sim.time} and {@code
 * dev.earshot.toolkit.radio}.
 */
@NullMarked
package dev.earshot.sim.radio;

import org.jspecify.annotations.NullMarked;
