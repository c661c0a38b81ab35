/**
 * How right the neighbour providers are, and what they cost.
 *
 * <p>May use {@code dev.earshot.bench} and {@code dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.bench.neighbors;

import org.jspecify.annotations.NullMarked;
