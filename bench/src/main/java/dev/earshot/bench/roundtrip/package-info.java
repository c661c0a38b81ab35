/**
 * Direct messages between two processes, over UDP on loopback.
 *
 * <p>May use {@code dev.earshot.bench}.
 */
@NullMarked
package dev.earshot.bench.roundtrip;

import org.jspecify.annotations.NullMarked;
