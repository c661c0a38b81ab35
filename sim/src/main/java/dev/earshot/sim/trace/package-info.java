/**
 * Tells the formats of files apart, and reads contact traces and movement traces.
 *
 * <p>May use {@code dev.earshot.sim.mobility}, {@code dev.earshot.sim.model}, {@code
 * dev.earshot.sim.text}, {@code dev.earshot.sim.time} and {@code dev.earshot.sim.topology}.
 */
@NullMarked
package dev.earshot.sim.trace;

import org.jspecify.annotations.NullMarked;
