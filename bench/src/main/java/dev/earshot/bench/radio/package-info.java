/**
 * Slow radios under a duty, and nodes that sleep.
 *
 * <p>May use {@code dev.earshot.bench}, {@code dev.earshot.sim} and {@code
 * dev.earshot.toolkit.radio}.
 */
@NullMarked
package dev.earshot.bench.radio;

import org.jspecify.annotations.NullMarked;
