/**
 * Measures a scenario's nodes against the true reachability, and times their services.
 *
 * <p>May use {@code dev.earshot.sim.time}.
 */
@NullMarked
package dev.earshot.sim.measure;

import org.jspecify.annotations.NullMarked;
