package dev.earshot.dnssd;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.dnssd.mdns.Names;
import dev.earshot.services.Service;
import dev.earshot.services.ServiceInstance;
import dev.earshot.spi.Hashes;
import java.net.InetSocketAddress;
import java.util.HexFormat;
import java.util.Optional;
import org.xbill.DNS.Name;

/**
 * An instance of the mesh that is to be announced under a type.
 *
 * @param id is the same on all bridges of the network
 * @param direct where IP reaches it from this host, if the mesh does not carry connections to it
 * @param isClaimed whether only its node's word ties it to that address
 */
record Export(
    String id,
    ServiceType type,
    ServiceInstance instance,
    Optional<InetSocketAddress> direct,
    boolean isClaimed) {

  /** A device keeps its id whichever bridge has imported it. */
  static String idOf(String network, ServiceType type, ServiceInstance instance) {
    Service service = instance.service();
    String where =
        service
            .host()
            .map(host -> "host " + HexFormat.of().formatHex(host.getAddress()))
            .orElse("node " + instance.node().value());
    String all =
        String.join(
            "\n",
            network,
            type.text(),
            service.name(),
            service.instanceName().orElse(""),
            where,
            Integer.toString(service.port()));
    return HexFormat.of().toHexDigits(Hashes.of(all));
  }

  /** Returns the name to try first, second and so on: "Till", "Till (2)". */
  Name name(int attempt) {
    String suffix = attempt == 1 ? "" : " (" + attempt + ")";
    String label =
        instance
            .service()
            .instanceName()
            .orElse(instance.name() + " on " + instance.node().value())
            .replaceAll("\\p{Cntrl}", " ");
    while ((label + suffix).getBytes(UTF_8).length > Names.LABEL_BYTES) {
      label = label.substring(0, label.offsetByCodePoints(label.length(), -1));
    }
    return Names.child(label + suffix, type.name());
  }
}
