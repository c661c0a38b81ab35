/**
 * Passive Distributed Indexing, after chapter 3 of Oliver Waldhorst's dissertation (2005).
 *
 * <p>May use {@code dev.earshot.lookupbase}, {@code dev.earshot.lookupbase.channel}, {@code
 * dev.earshot.lookupbase.index}, {@code dev.earshot.lookupbase.search}, {@code
 * dev.earshot.toolkit.table}, {@code dev.earshot.toolkit.time} and {@code
 * dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.pdi;

import org.jspecify.annotations.NullMarked;
