/**
 * A bridge between Earshot's services and DNS-SD, as Avahi and Bonjour speak it. Start at {@link
 * dev.earshot.dnssd.DnsSdBridge}.
 *
 * <p>May use {@code dev.earshot.services} and {@code dev.earshot.dnssd.mdns}.
 */
@NullMarked
package dev.earshot.dnssd;

import org.jspecify.annotations.NullMarked;
