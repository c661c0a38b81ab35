/**
 * Crowds, shocks and overload on one shared radio channel, each against its target.
 *
 * <p>May use {@code dev.earshot.bench} and {@code dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.bench.air;

import org.jspecify.annotations.NullMarked;
