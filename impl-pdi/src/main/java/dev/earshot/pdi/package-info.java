/** Passive Distributed Indexing, after chapter 3 of Oliver Waldhorst's dissertation (2005). */
@NullMarked
package dev.earshot.pdi;

import org.jspecify.annotations.NullMarked;
