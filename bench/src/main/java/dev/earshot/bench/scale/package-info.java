/**
 * How fast the simulator runs large networks, and in how much memory.
 *
 * <p>May use {@code dev.earshot.sim} and {@code dev.earshot.bench}.
 */
@NullMarked
package dev.earshot.bench.scale;

import org.jspecify.annotations.NullMarked;
