package dev.earshot.services;

import dev.earshot.NodeId;

/** What stays the same while an instance's health and attributes change. */
record InstanceId(NodeId node, String name, int port) {
  static InstanceId of(NodeId node, Service service) {
    return new InstanceId(node, service.name(), service.port());
  }

  /** A caller picks among the names that are accepted, and never tells a host or a port. */
  String streamName() {
    return "earshot.tcp/" + port + "/" + name;
  }
}
