/**
 * Carries datagrams between simulated nodes, with range, loss, latency and collisions.
 *
 * <p>May use {@code dev.earshot.sim.mobility} and {@code dev.earshot.sim.time}.
 */
@NullMarked
package dev.earshot.sim.radio;

import org.jspecify.annotations.NullMarked;
