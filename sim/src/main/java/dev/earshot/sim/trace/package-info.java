/**
 * Recognises and reads the formats of topologies, contact traces and movement traces.
 *
 * <p>May use {@code dev.earshot.sim.mobility}, {@code dev.earshot.sim.model}, {@code
 * dev.earshot.sim.text} and {@code dev.earshot.sim.time}.
 */
@NullMarked
package dev.earshot.sim.trace;

import org.jspecify.annotations.NullMarked;
