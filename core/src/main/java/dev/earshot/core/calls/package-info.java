/**
 * The app's calls about presence, peers, offers and neighbours, and their way to the protocol
 * thread and back.
 *
 * <p>May use {@code dev.earshot.core.role}, {@code dev.earshot.core.config}, {@code
 * dev.earshot.core.link}, {@code dev.earshot.core.metrics}, {@code dev.earshot.core.security},
 * {@code dev.earshot.core.service}, {@code dev.earshot.core.thread} and {@code
 * dev.earshot.toolkit.time}.
 */
@NullMarked
package dev.earshot.core.calls;

import org.jspecify.annotations.NullMarked;
