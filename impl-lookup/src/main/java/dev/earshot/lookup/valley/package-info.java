/**
 * The provider {@code lookup=valley-walk}, whose queries step to the neighbour with the hash
 * nearest the key.
 *
 * <p>May use {@code dev.earshot.lookupbase.index} and {@code dev.earshot.lookup}.
 */
@NullMarked
package dev.earshot.lookup.valley;

import org.jspecify.annotations.NullMarked;
