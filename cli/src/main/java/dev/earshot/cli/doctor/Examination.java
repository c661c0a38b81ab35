package dev.earshot.cli.doctor;

import dev.earshot.Diagnostics;
import dev.earshot.Diagnostics.InterfaceState;
import dev.earshot.Diagnostics.LinkState;
import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.cli.common.Interfaces;
import dev.earshot.cli.common.Session;
import dev.earshot.cli.doctor.Evidence.Neighbor;
import dev.earshot.cli.doctor.Evidence.Unicast;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Gathers the doctor's evidence from a node that runs with the user's settings, and from a listener
 * to its multicast group.
 */
final class Examination {

  private static final int MAX_MESSAGES = 8;
  private static final Duration MIN_HALF_TIME = Duration.ofMillis(2_500);

  /** A node takes longer than this to give up on unicast, and a direct message far less. */
  private static final Duration SLOW_ANSWER = Duration.ofSeconds(1);

  /** Both ends may have to give up on unicast, one after the other, before an answer comes. */
  private static final int HALVES_TO_ANSWER = 6;

  private Examination() {}

  /** Closes the session, once it has listened. */
  static Evidence run(Session session, Duration time) throws IOException, InterruptedException {
    try (session) {
      session.awaitReady();
      return listen(session.node(), time);
    }
  }

  /** Neighbours are found in the first half of the time, and confirm their links in the second. */
  private static Evidence listen(Earshot node, Duration time) throws IOException {
    Diagnostics first = node.diagnostics();
    Duration half = Collections.max(List.of(MIN_HALF_TIME, maxBeaconGap(first), time.dividedBy(2)));
    long dropsBefore = LinuxTables.reversePathDrops();
    try (GroupListener group = listenerFor(first)) {
      group.listen(half);
      List<LinkState> early = node.diagnostics().links();
      Map<NodeId, CompletableFuture<Unicast>> messages =
          sendMessages(node, early, half.multipliedBy(HALVES_TO_ANSWER));
      group.listen(half);
      messages.values().forEach(CompletableFuture::join);
      Diagnostics last = node.diagnostics();
      List<Neighbor> neighbors = new ArrayList<>();
      for (LinkState link : last.links()) {
        if (link.isTwoWay() || early.stream().anyMatch(e -> e.address().equals(link.address()))) {
          neighbors.add(neighbor(link, group, messages));
        }
      }
      neighbors.sort(Comparator.comparing(n -> n.id() + " " + n.address()));
      Set<NodeId> peers = runs(last, "status") ? node.peers() : Set.of();
      return new Evidence(
          last,
          Interfaces.all(last),
          group.interfacesWithoutLoopback(),
          neighbors,
          peers,
          Obstacles.find(
              neighbors.stream().filter(n -> !n.onThisHost()).map(Neighbor::address).toList(),
              last.interfaces(),
              dropsBefore),
          List.of());
    }
  }

  private static Neighbor neighbor(
      LinkState link, GroupListener group, Map<NodeId, CompletableFuture<Unicast>> messages) {
    HostPort address = HostPort.of(link.address());
    boolean local = address.isThisHost();
    Unicast unicast =
        link.peer().map(messages::get).map(CompletableFuture::join).orElse(Unicast.NOT_TRIED);
    return new Neighbor(
        link.peer().orElse(null),
        address,
        local,
        link.isTwoWay(),
        link.loss(),
        link.roundTrip().orElse(null),
        !local && group.missed(address),
        unicast);
  }

  /** Returns a time within which every node sends a beacon. */
  private static Duration maxBeaconGap(Diagnostics node) {
    long millis = node.counters().getOrDefault("earshot.beacon.interval.millis", 0L);
    return Duration.ofMillis(millis).multipliedBy(5).dividedBy(4);
  }

  private static GroupListener listenerFor(Diagnostics node) throws IOException {
    List<String> used =
        node.interfaces().stream()
            .filter(InterfaceState::isUsed)
            .map(InterfaceState::name)
            .toList();
    List<InetAddress> groups = new ArrayList<>();
    if (!used.isEmpty()) { // Else udp.group may be none.
      for (String group : Evidence.items(node, "udp.group")) {
        groups.add(InetAddress.getByName(group));
      }
    }
    return new GroupListener(used, groups, Evidence.portOf(node));
  }

  /** A node proves unicast only when it has something to send, so this gives it a message. */
  private static Map<NodeId, CompletableFuture<Unicast>> sendMessages(
      Earshot node, List<LinkState> links, Duration timeout) {
    Map<NodeId, CompletableFuture<Unicast>> messages = new HashMap<>();
    if (runs(node.diagnostics(), "route")) {
      links.stream()
          .filter(link -> link.isTwoWay() && !HostPort.of(link.address()).isThisHost())
          .flatMap(link -> link.peer().stream())
          .filter(node::isPresent)
          .distinct()
          .limit(MAX_MESSAGES)
          .forEach(peer -> messages.put(peer, send(node, peer, timeout)));
    }
    return messages;
  }

  /** No app listens on this topic, so the error "no listener" shows that the message arrived. */
  private static CompletableFuture<Unicast> send(Earshot node, NodeId peer, Duration timeout) {
    long began = System.nanoTime();
    return node.messages()
        .send(peer, "earshot.doctor", new byte[0], timeout)
        .handle(
            (sent, failure) -> {
              if (failure == null || String.valueOf(failure.getMessage()).contains("no listener")) {
                boolean isSlow = System.nanoTime() - began > SLOW_ANSWER.toNanos();
                return isSlow && hasFallenBack(node) ? Unicast.BY_MULTICAST : Unicast.ANSWERED;
              }
              return node.isPresent(peer) ? Unicast.LOST : Unicast.NOT_TRIED;
            });
  }

  private static boolean hasFallenBack(Earshot node) {
    return node.diagnostics().counters().getOrDefault("earshot.unicast.fallbacks", 0L) > 0;
  }

  private static boolean runs(Diagnostics node, String kind) {
    return !"none".equals(node.settings().get(kind));
  }
}
