/**
 * The provider {@code lookup=rigs}, which places and finds copies by the numbers of the spanning
 * tree.
 *
 * <p>May use {@code dev.earshot.lookup} and {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.lookup.rigs;

import org.jspecify.annotations.NullMarked;
