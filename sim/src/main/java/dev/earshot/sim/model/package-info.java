/**
 * Says which links a scenario has at each time: from a topology, contacts or movement.
 *
 * <p>May use {@code dev.earshot.sim.mobility}, {@code dev.earshot.sim.radio} and {@code
 * dev.earshot.sim.time}.
 */
@NullMarked
package dev.earshot.sim.model;

import org.jspecify.annotations.NullMarked;
