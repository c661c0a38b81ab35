/**
 * The file-sharing sample, as real processes in network namespaces.
 *
 * <p>May use {@code dev.earshot.bench}, {@code dev.earshot.lab} and {@code
 * dev.earshot.samples.share}.
 */
@NullMarked
package dev.earshot.bench.share;

import org.jspecify.annotations.NullMarked;
