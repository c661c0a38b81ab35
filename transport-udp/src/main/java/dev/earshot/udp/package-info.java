/**
 * The UDP transport. It adds no byte to a node's datagrams. It has datagrams of its own to validate
 * addresses and to find out where IPv4 fails, so it checks the length and the first two bytes of
 * what arrives.
 *
 * <p>May use {@code dev.earshot.toolkit.table}, {@code dev.earshot.toolkit.time}, {@code
 * dev.earshot.udp.config}, {@code dev.earshot.udp.jdk}, {@code dev.earshot.udp.socket} and {@code
 * dev.earshot.udp.vertx}.
 */
@NullMarked
package dev.earshot.udp;

import org.jspecify.annotations.NullMarked;
