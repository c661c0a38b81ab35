/** How complete, quick and quiet lookups and watches are. */
@NullMarked
package dev.earshot.bench.search;

import org.jspecify.annotations.NullMarked;
