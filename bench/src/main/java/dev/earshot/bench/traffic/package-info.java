/**
 * Hashes of simulated traffic, which a change that keeps behaviour must reproduce.
 *
 * <p>May use {@link dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.bench.traffic;

import org.jspecify.annotations.NullMarked;
