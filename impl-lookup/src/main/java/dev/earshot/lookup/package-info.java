/**
 * Lookup without flooding, after Minho Shin's dissertation (2007): VALLEY-WALK and RIGS. A query
 * walks to one node that holds every offer under its key. Whenever that is in doubt, the lookup
 * takes the exhaustive search.
 */
@NullMarked
package dev.earshot.lookup;

import org.jspecify.annotations.NullMarked;
