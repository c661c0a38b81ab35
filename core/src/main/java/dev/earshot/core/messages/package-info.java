/**
 * The app's broadcasts, direct messages and requests: topics, signatures and limits.
 *
 * <p>May use {@code dev.earshot.core.calls}, {@code dev.earshot.core.config}, {@code
 * dev.earshot.core.link}, {@code dev.earshot.core.metrics}, {@code dev.earshot.core.security},
 * {@code dev.earshot.core.service}, {@code dev.earshot.core.session}, {@code
 * dev.earshot.core.thread} and {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.core.messages;

import org.jspecify.annotations.NullMarked;
