/**
 * Datagrams in and out: their layout, their encryption, and the queues on either side.
 *
 * <p>May use {@code dev.earshot.core.metrics}, {@code dev.earshot.core.security}, {@code
 * dev.earshot.core.thread}, {@code dev.earshot.toolkit.table}, {@code dev.earshot.toolkit.time} and
 * {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.core.io;

import org.jspecify.annotations.NullMarked;
