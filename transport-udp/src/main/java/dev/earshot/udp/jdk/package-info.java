/**
 * Sockets on the JDK's {@code DatagramChannel}, with one thread for all nodes.
 *
 * <p>May use {@code dev.earshot.udp.socket}.
 */
@NullMarked
package dev.earshot.udp.jdk;

import org.jspecify.annotations.NullMarked;
