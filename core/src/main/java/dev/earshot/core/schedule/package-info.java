/**
 * When the node may send what: the rate and load of the shared channel, turns, and the send queues.
 *
 * <p>May use {@code dev.earshot.toolkit.radio}, {@code dev.earshot.core.config}, {@code
 * dev.earshot.core.io}, {@code dev.earshot.core.metrics}, {@code dev.earshot.core.thread}, {@code
 * dev.earshot.toolkit.table}, {@code dev.earshot.toolkit.time} and {@code
 * dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.core.schedule;

import org.jspecify.annotations.NullMarked;
