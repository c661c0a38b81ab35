/**
 * The plots of the manual.
 *
 * <p>May use {@code dev.earshot.bench}, {@code dev.earshot.bench.presence} and {@code
 * dev.earshot.bench.structured}.
 */
@NullMarked
package dev.earshot.bench.plots;

import org.jspecify.annotations.NullMarked;
