/**
 * Ordered, reliable bytes both ways between two nodes, over any hops. Start at {@link
 * dev.earshot.streams.Streams}.
 *
 * <p>May use {@code dev.earshot.services.support}.
 */
@NullMarked
package dev.earshot.streams;

import org.jspecify.annotations.NullMarked;
