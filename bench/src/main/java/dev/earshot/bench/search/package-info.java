/**
 * How complete, quick and quiet lookups and watches are.
 *
 * <p>May use {@code dev.earshot.bench} and {@code dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.bench.search;

import org.jspecify.annotations.NullMarked;
