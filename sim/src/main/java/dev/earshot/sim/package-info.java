/**
 * Runs real nodes on encoded bytes in virtual time. Start at {@link dev.earshot.sim.Simulation}.
 */
@NullMarked
package dev.earshot.sim;

import org.jspecify.annotations.NullMarked;
