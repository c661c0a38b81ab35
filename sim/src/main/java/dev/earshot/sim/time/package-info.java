/**
 * Virtual time: the queue of events, and each node's clocks and timers.
 *
 * <p>May use only the API.
 */
@NullMarked
package dev.earshot.sim.time;

import org.jspecify.annotations.NullMarked;
