package dev.earshot.cli.doctor;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Diagnostics.LinkState;
import dev.earshot.NodeId;
import dev.earshot.cli.common.Session;
import dev.earshot.cli.doctor.Evidence.Neighbor;
import dev.earshot.cli.doctor.Evidence.UnicastAttempt;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Tries by unicast the hosts that the doctor's node should have met, and no other host. */
final class UnicastCheck {
  static final int MAX_HOSTS = 16;
  private static final long LINK_TIMEOUT_SECONDS = 2;

  private final Function<Map<String, String>, Session> join;

  /** The function starts a node with the user's settings, overridden by those that it is given. */
  UnicastCheck(Function<Map<String, String>, Session> join) {
    this.join = join;
  }

  /** Returns the hosts that are named, listed or heard one way, and not yet accounted for. */
  private static List<HostPort> suspects(Evidence heard, List<String> hosts) {
    Set<HostPort> suspects = new LinkedHashSet<>();
    hosts.forEach(host -> suspects.add(HostPort.parse(host, heard.port())));
    for (String listed : Evidence.items(heard.node(), "udp.peers")) {
      HostPort peer = HostPort.parse(listed, heard.port());
      if (!peer.isThisHost() || peer.port() != heard.port()) { // A shared list names this host too.
        suspects.add(peer);
      }
    }
    Set<InetAddress> met = new LinkedHashSet<>();
    for (Neighbor neighbor : heard.neighbors()) {
      if (neighbor.twoWay()) {
        met.addAll(neighbor.address().addresses());
      } else if (!neighbor.onThisHost()) {
        suspects.add(new HostPort(neighbor.address().host(), heard.port()));
      }
    }
    heard
        .node()
        .ignoredSenders()
        .forEach(
            (sender, cause) -> {
              if (!cause.equals("network")) { // Its host may run a node of this network too.
                met.addAll(HostPort.of(sender).addresses());
              }
            });
    return suspects.stream()
        .filter(suspect -> Collections.disjoint(suspect.addresses(), met))
        .limit(MAX_HOSTS)
        .toList();
  }

  /** Starts a second node with multicast off, so any link that it gets is by unicast. */
  List<UnicastAttempt> run(List<String> hosts, Evidence heard)
      throws IOException, InterruptedException {
    List<HostPort> targets = suspects(heard, hosts);
    if (targets.isEmpty()) {
      return List.of();
    }
    String peers = targets.stream().map(HostPort::toString).collect(Collectors.joining(","));
    Map<String, String> unicastOnly =
        Map.of("udp.group", "none", "udp.peers", peers, "udp.port", freePort());
    List<LinkState> links;
    try (Session session = join.apply(unicastOnly)) {
      session.awaitReady();
      SECONDS.sleep(LINK_TIMEOUT_SECONDS);
      links = session.node().diagnostics().links();
    }
    Set<NodeId> known = new LinkedHashSet<>();
    heard.neighbors().stream()
        .filter(neighbor -> neighbor.twoWay() && neighbor.id() != null)
        .forEach(neighbor -> known.add(neighbor.id()));
    List<CompletableFuture<UnicastAttempt>> attempts = new ArrayList<>();
    for (HostPort target : targets) {
      LinkState answer = links.stream().filter(l -> answers(l, target)).findAny().orElse(null);
      if (answer == null) {
        attempts.add(
            CompletableFuture.supplyAsync(
                () -> new UnicastAttempt(target, HostProbe.of(target)),
                task -> new Thread(task).start()));
      } else if (answer
          .peer()
          .filter(known::contains)
          .isEmpty()) { // A known node has two addresses.
        attempts.add(CompletableFuture.completedFuture(new UnicastAttempt(target, null)));
      }
    }
    return attempts.stream().map(CompletableFuture::join).toList();
  }

  private static boolean answers(LinkState link, HostPort target) {
    HostPort sender = HostPort.of(link.address());
    return link.isTwoWay() && sender.port() == target.port() && sender.isOnHostOf(target);
  }

  private static String freePort() throws IOException {
    try (DatagramSocket socket = new DatagramSocket()) {
      return Integer.toString(socket.getLocalPort());
    }
  }
}
