/**
 * Datagrams in and out: their layout, their encryption, and the queue to the protocol thread.
 *
 * <p>May use {@code dev.earshot.core.config}, {@code dev.earshot.toolkit.radio}, {@code
 * dev.earshot.core.metrics}, {@code dev.earshot.core.security}, {@code dev.earshot.core.thread},
 * {@code dev.earshot.toolkit.table} and {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.core.io;

import org.jspecify.annotations.NullMarked;
