/**
 * The sparse Bloom filter of the presence providers, and its compressed form on the wire.
 *
 * <p>May use {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.toolkit.filter;

import org.jspecify.annotations.NullMarked;
