/**
 * Points on a plane, and the trajectories of nodes that move on it.
 *
 * <p>May use {@code dev.earshot.sim.time}.
 */
@NullMarked
package dev.earshot.sim.mobility;

import org.jspecify.annotations.NullMarked;
