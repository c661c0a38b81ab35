/**
 * Whole results of earlier searches, for queries that accept some staleness. {@code ResultCache}
 * holds this node's, {@code ResultFetches} gets those of other nodes, and {@code Lookups} chooses
 * among them and a new search.
 */
@NullMarked
package dev.earshot.lookupbase.cache;

import org.jspecify.annotations.NullMarked;
