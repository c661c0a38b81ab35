/**
 * UDP sockets on a Vert.x event loop, with bounded send queues.
 *
 * <p>May use {@code dev.earshot.udp.config}.
 */
@NullMarked
package dev.earshot.udp.socket;

import org.jspecify.annotations.NullMarked;
