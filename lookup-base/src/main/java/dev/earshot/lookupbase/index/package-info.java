/**
 * Offers as entries: the node's own index, signatures, and their form on the wire.
 *
 * <p>May use {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.lookupbase.index;

import org.jspecify.annotations.NullMarked;
