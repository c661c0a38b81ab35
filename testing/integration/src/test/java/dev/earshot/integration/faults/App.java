package dev.earshot.integration.faults;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.PeerEvent;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.Waypoint;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/**
 * One run of an app that uses every service, and checks what must hold at all times. Statuses,
 * offers and messages carry serial numbers from one counter for the whole simulation.
 */
final class App {
  static final String KEY = "key";
  static final String DIRECT = "direct";
  static final String ALL = "all";
  static final String ECHO = "echo";

  final Earshot node;
  final Set<NodeId> arrived = new HashSet<>();
  final Set<Integer> received = new HashSet<>();
  final Map<String, Subscription> offers = new TreeMap<>();
  final List<String> wronglyDropped = new ArrayList<>();
  List<Match> watched = List.of();
  String status;

  /** Whether it has been stopped, which excuses what it had not finished. */
  boolean ended;

  /** The last serial number from each run of a sender. */
  private final Map<Integer, Integer> lastDirect = new HashMap<>();

  /** The last status from each run of a peer. */
  private final Map<String, Integer> lastStatus = new HashMap<>();

  private final int run;

  /** Takes what tells whether an offer is still published. */
  App(Earshot node, int run, Predicate<String> isOffered) {
    this.node = node;
    this.run = run;
    node.subscribe(this::onPeer);
    node.watch(Query.of(KEY), current -> onWatched(current, isOffered));
    node.messages().onMessage(ALL, this::receive);
    node.messages().onMessage(DIRECT, this::onDirect);
    node.messages()
        .onRequest(ECHO, request -> CompletableFuture.completedFuture(receive(request).array()));
  }

  void setStatus(int serial) {
    status = run + "/" + serial;
    node.setStatus(status);
  }

  /** Plans to stand on the equator for a day. */
  void stayAt(double longitude, Instant now) {
    node.mobility()
        .planRoute(
            List.of(
                Waypoint.of(now, 0, longitude),
                Waypoint.of(now.plus(Duration.ofDays(1)), 0, longitude)));
  }

  void publish(int serial) {
    offers.put("offer " + serial, node.publish(Offer.of(KEY, "offer " + serial)));
  }

  /** Returns the serial number, this run, and filler that follows from the serial number. */
  byte[] payload(int serial) {
    return payload(serial, run);
  }

  private static byte[] payload(int serial, int run) {
    byte[] bytes = new byte[serial % 7 == 0 ? 5_000 : 8 + serial % 200];
    new Random(serial).nextBytes(bytes);
    return ByteBuffer.wrap(bytes).putInt(serial).putInt(run).array();
  }

  private void onWatched(List<Match> current, Predicate<String> isOffered) {
    Set<String> values = current.stream().map(Match::value).collect(toSet());
    watched.stream()
        .filter(match -> !values.contains(match.value()))
        .filter(match -> node.isPresent(match.origin()) && isOffered.test(match.value()))
        .forEach(match -> wronglyDropped.add(node.id() + " dropped " + match));
    watched = current;
  }

  private void onPeer(PeerEvent event) {
    boolean inTurn =
        switch (event.kind()) {
          case ARRIVED -> arrived.add(event.peer());
          case LEFT -> arrived.remove(event.peer());
          case STATUS -> arrived.contains(event.peer());
        };
    assertThat(inTurn).as("%s gets %s in turn", node.id(), event).isTrue();
    if (event.status().isPresent()) {
      String[] parts = event.status().get().split("/", -1);
      int serial = Integer.parseInt(parts[1]);
      assertThat(serial)
          .as("%s gets no older status in %s", node.id(), event)
          .isEqualTo(lastStatus.merge(parts[0], serial, Math::max));
    }
  }

  private void onDirect(Message message) {
    ByteBuffer payload = receive(message);
    assertThat(payload.getInt(0))
        .as("%s gets the messages of %s in order", node.id(), message.sender())
        .isEqualTo(lastDirect.merge(payload.getInt(4), payload.getInt(0), Math::max));
  }

  private ByteBuffer receive(Message message) {
    ByteBuffer payload = ByteBuffer.wrap(message.payload());
    int serial = payload.getInt(0);
    assertThat(payload.array())
        .as("message %d arrives whole", serial)
        .isEqualTo(payload(serial, payload.getInt(4)));
    assertThat(received.add(serial)).as("%s gets message %d once", node.id(), serial).isTrue();
    return payload;
  }
}
