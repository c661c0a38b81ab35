package dev.earshot.services;

import dev.earshot.NodeId;
import dev.earshot.spi.Hashes;
import java.util.HexFormat;
import java.util.List;

/**
 * What stays the same while an instance's health and attributes change.
 *
 * @param instanceName empty if it has none
 * @param host the address in hex, or empty on the node's own host
 */
record InstanceId(NodeId node, String name, String instanceName, String host, int port) {
  static InstanceId of(NodeId node, Service service) {
    return new InstanceId(
        node,
        service.name(),
        service.instanceName().orElse(""),
        service.host().map(host -> HexFormat.of().formatHex(host.getAddress())).orElse(""),
        service.port());
  }

  /** Returns what is equal for all nodes that speak for one server on another host. */
  Object server() {
    return host.isEmpty() ? this : List.of(name, instanceName, host, port);
  }

  /** A caller picks among the names that are accepted, and never tells a host or a port. */
  String streamName() {
    String which =
        instanceName.isEmpty() && host.isEmpty()
            ? ""
            : "." + HexFormat.of().toHexDigits(Hashes.of(host + "/" + instanceName));
    return "earshot.tcp/" + port + which + "/" + name;
  }
}
