/** Passive Distributed Indexing under its paper's workloads, and the hit-rate model. */
@NullMarked
package dev.earshot.bench.pdi;

import org.jspecify.annotations.NullMarked;
