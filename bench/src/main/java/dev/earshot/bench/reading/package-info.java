/**
 * How long files take to read.
 *
 * <p>May use {@code dev.earshot.bench} and {@code dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.bench.reading;

import org.jspecify.annotations.NullMarked;
