/**
 * Real nodes on real sockets, short of bandwidth or of processor time.
 *
 * <p>May use {@code dev.earshot.bench} and {@code dev.earshot.lab}.
 */
@NullMarked
package dev.earshot.bench.shaped;

import org.jspecify.annotations.NullMarked;
