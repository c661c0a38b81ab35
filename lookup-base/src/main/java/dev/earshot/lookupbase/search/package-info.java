/**
 * The exhaustive search: a flood that builds a tree, along which all answers return.
 *
 * <p>May use {@code dev.earshot.lookupbase.channel}, {@code dev.earshot.lookupbase.index}, {@code
 * dev.earshot.toolkit.mesh}, {@code dev.earshot.toolkit.table}, {@code dev.earshot.toolkit.time}
 * and {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.lookupbase.search;

import org.jspecify.annotations.NullMarked;
