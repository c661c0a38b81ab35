/**
 * The protocol thread, the listener threads, and the real machine behind them.
 *
 * <p>May use {@code dev.earshot.core.metrics}.
 */
@NullMarked
package dev.earshot.core.thread;

import org.jspecify.annotations.NullMarked;
