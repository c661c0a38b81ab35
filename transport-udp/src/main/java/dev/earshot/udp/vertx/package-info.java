/**
 * Sockets on a Vert.x event loop. No other package names a class of Vert.x or Netty, so the rest
 * runs without them.
 *
 * <p>May use {@code dev.earshot.udp.socket}.
 */
@NullMarked
package dev.earshot.udp.vertx;

import org.jspecify.annotations.NullMarked;
