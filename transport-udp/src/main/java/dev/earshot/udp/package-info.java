/**
 * The UDP transport. It adds no byte to a node's datagrams. It has datagrams of its own to validate
 * addresses, so it checks the length and the first two bytes of what arrives.
 *
 * <p>May use {@code dev.earshot.toolkit.table}, {@code dev.earshot.udp.config} and {@code
 * dev.earshot.udp.socket}.
 */
@NullMarked
package dev.earshot.udp;

import org.jspecify.annotations.NullMarked;
