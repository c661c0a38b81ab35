/**
 * What VALLEY-WALK and RIGS share, after Minho Shin's dissertation (2007): walks, and the spanning
 * tree along which offers are copied. A query walks to one node that holds every offer under its
 * key. Whenever that is in doubt, the lookup takes the exhaustive search.
 *
 * <p>May use {@code dev.earshot.lookupbase}, {@code dev.earshot.lookupbase.channel}, {@code
 * dev.earshot.lookupbase.index}, {@code dev.earshot.lookupbase.search}, {@code
 * dev.earshot.toolkit.mesh}, {@code dev.earshot.toolkit.table}, {@code dev.earshot.toolkit.time}
 * and {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.lookup;

import org.jspecify.annotations.NullMarked;
