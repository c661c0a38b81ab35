/**
 * Reads the formats of fixed topologies, and turns their metrics into chances of delivery.
 *
 * <p>May use {@code dev.earshot.sim.model} and {@code dev.earshot.sim.text}.
 */
@NullMarked
package dev.earshot.sim.topology;

import org.jspecify.annotations.NullMarked;
