/**
 * Seals direct messages, requests and answers from end to end, over any route provider. A sender
 * opens a Noise session to its reader, and each direction has its own.
 *
 * <p>May use {@code dev.earshot.core.crypto}, {@code dev.earshot.core.metrics}, {@code
 * dev.earshot.core.security}, {@code dev.earshot.toolkit.table}, {@code dev.earshot.toolkit.time}
 * and {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.core.session;

import org.jspecify.annotations.NullMarked;
