/**
 * Multicast DNS (RFC 6762) as DNS-SD (RFC 6763) needs it, on dnsjava's names and records. The
 * browser, the prober and the responder are state machines that are told the time, in milliseconds.
 * {@code LinkLoop} runs them on sockets.
 *
 * <p>May use only the API.
 */
@NullMarked
package dev.earshot.dnssd.mdns;

import org.jspecify.annotations.NullMarked;
