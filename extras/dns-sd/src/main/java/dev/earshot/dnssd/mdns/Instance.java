package dev.earshot.dnssd.mdns;

import java.net.InetAddress;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.TXTRecord;

/**
 * A service as a device on the link announces it.
 *
 * @param addresses all that are claimed for its host, whatever they are
 * @param isFromThisHost whether a responder on this very host announces it and its addresses of
 *     IPv4
 */
public record Instance(
    Name name,
    int port,
    @Nullable TXTRecord text,
    Set<InetAddress> addresses,
    boolean isFromThisHost) {}
