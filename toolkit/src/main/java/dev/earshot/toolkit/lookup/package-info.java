/**
 * What every lookup provider needs: the local index, reliable channels to the neighbours, the
 * exhaustive search and watches. {@link dev.earshot.toolkit.lookup.AbstractLookup} puts them
 * together. Internal: they may change in any release.
 */
@NullMarked
package dev.earshot.toolkit.lookup;

import org.jspecify.annotations.NullMarked;
