/**
 * Whole results of earlier searches, for queries that accept some staleness. {@code ResultCache}
 * holds this node's, {@code ResultFetches} gets those of other nodes, and {@code Lookups} chooses
 * among them and a new search.
 *
 * <p>May use {@code dev.earshot.lookupbase.channel}, {@code dev.earshot.lookupbase.index}, {@code
 * dev.earshot.lookupbase.search}, {@code dev.earshot.toolkit.table} and {@code
 * dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.lookupbase.cache;

import org.jspecify.annotations.NullMarked;
