/** Hashes of simulated traffic, which a change that keeps behaviour must reproduce. */
@NullMarked
package dev.earshot.bench.traffic;

import org.jspecify.annotations.NullMarked;
