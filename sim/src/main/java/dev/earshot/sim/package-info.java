/**
 * Runs real nodes on encoded bytes in virtual time. Start at {@link dev.earshot.sim.Simulation}.
 *
 * <p>May use {@code dev.earshot.sim.measure}, {@code dev.earshot.sim.mobility}, {@code
 * dev.earshot.sim.model}, {@code dev.earshot.sim.radio}, {@code dev.earshot.sim.text}, {@code
 * dev.earshot.sim.time}, {@code dev.earshot.sim.trace} and {@code dev.earshot.toolkit.radio}.
 */
@NullMarked
package dev.earshot.sim;

import org.jspecify.annotations.NullMarked;
