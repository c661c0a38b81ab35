/**
 * RAPID beside flooding and GOSSIP3.
 *
 * <p>May use {@code dev.earshot.bench} and {@code dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.bench.broadcast;

import org.jspecify.annotations.NullMarked;
