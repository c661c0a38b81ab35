package dev.earshot.cli.doctor;

import dev.earshot.Diagnostics;
import dev.earshot.Diagnostics.InterfaceState;
import dev.earshot.NodeId;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * All that the doctor observed.
 *
 * @param node what its node knew at the end of listening
 * @param interfaces those of the node, and those that are down or have no address
 * @param interfacesWithoutLoopback those on which the node's own multicasts did not come back
 * @param neighbors those that were heard for long enough to judge
 * @param peers everybody who is present, at any distance
 * @param attempts the hosts that should have had a two-way link, and were tried by unicast
 */
record Evidence(
    Diagnostics node,
    List<InterfaceState> interfaces,
    List<String> interfacesWithoutLoopback,
    List<Neighbor> neighbors,
    Set<NodeId> peers,
    Obstacles obstacles,
    List<UnicastAttempt> attempts) {

  /** What became of a direct message. */
  enum Unicast {
    ANSWERED,
    /** It was answered only after the node had given up on unicast. */
    BY_MULTICAST,
    LOST,
    NOT_TRIED
  }

  /** A node that is heard directly. It is {@code unicastOnly} if none of its multicasts came. */
  record Neighbor(
      @Nullable NodeId id,
      HostPort address,
      boolean onThisHost,
      boolean twoWay,
      double loss,
      @Nullable Duration roundTrip,
      boolean unicastOnly,
      Unicast unicast) {}

  /** A host that was tried by unicast. The probe is null if a node there answered. */
  record UnicastAttempt(HostPort target, @Nullable HostProbe probe) {}

  ChannelState channel() {
    return ChannelState.of(node);
  }

  int port() {
    return portOf(node);
  }

  static int portOf(Diagnostics node) {
    return Integer.parseInt(node.settings().getOrDefault("udp.port", "0"));
  }

  Evidence withAttempts(List<UnicastAttempt> attempts) {
    return new Evidence(
        node, interfaces, interfacesWithoutLoopback, neighbors, peers, obstacles, attempts);
  }

  /** Returns the items of a setting that is a list. */
  static List<String> items(Diagnostics node, String setting) {
    return Arrays.stream(node.settings().getOrDefault(setting, "").split(","))
        .map(String::strip)
        .filter(item -> !item.isEmpty())
        .toList();
  }

  String setting(String key) {
    return node.settings().getOrDefault(key, "");
  }
}
