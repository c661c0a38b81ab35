/**
 * Passive Distributed Indexing under its paper's workloads, and the hit-rate model.
 *
 * <p>May use {@code dev.earshot.lookupbase.channel}, {@code dev.earshot.bench}, {@code
 * dev.earshot.lookupbase}, {@code dev.earshot.lookupbase.index}, {@code
 * dev.earshot.lookupbase.search}, {@code dev.earshot.sim} and {@code dev.earshot.toolkit.table}.
 */
@NullMarked
package dev.earshot.bench.pdi;

import org.jspecify.annotations.NullMarked;
