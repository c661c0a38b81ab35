/**
 * Reliable, ordered messages between neighbours.
 *
 * <p>May use {@code dev.earshot.toolkit.mesh}, {@code dev.earshot.toolkit.time} and {@code
 * dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.lookupbase.channel;

import org.jspecify.annotations.NullMarked;
