/**
 * Direct messages in the simulator, with the presence gate on and off.
 *
 * <p>May use {@code dev.earshot.bench} and {@code dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.bench.routing;

import org.jspecify.annotations.NullMarked;
