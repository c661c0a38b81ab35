/**
 * A real node under a flood of junk.
 *
 * <p>May use {@code dev.earshot.bench} and {@code dev.earshot.lab}.
 */
@NullMarked
package dev.earshot.bench.junk;

import org.jspecify.annotations.NullMarked;
