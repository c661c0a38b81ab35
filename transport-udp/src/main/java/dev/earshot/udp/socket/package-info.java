/**
 * UDP sockets with bounded send queues, and the seam behind which Vert.x or the JDK serves them.
 *
 * <p>May use {@code dev.earshot.udp.config}.
 */
@NullMarked
package dev.earshot.udp.socket;

import org.jspecify.annotations.NullMarked;
