package dev.earshot.sim.measure;

import dev.earshot.Earshot;
import dev.earshot.Message;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.sim.time.EventQueue;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * Uses one service again and again, between random nodes that can reach each other, and times it.
 */
public final class Workload {
  public static final List<String> SERVICES = List.of("lookup", "status", "broadcast", "route");

  /** The most nodes that publish, set a status or send. */
  private static final int MAX_SOURCES = 100;

  private static final int STATUS_WATCHERS = 10;
  private static final int PAYLOAD_BYTES = 100;

  private record Attempt(long startNanos, BitSet awaited) {}

  public final DelayHistogram delays = new DelayHistogram();
  private final String service;
  private final EventQueue events;
  private final List<Earshot> nodes;
  private final SplittableRandom random;
  private final long timeoutNanos;
  private final int[] sources;
  private final Map<Integer, Attempt> pending = new HashMap<>();
  private int attempts;

  public Workload(
      String service,
      EventQueue events,
      List<Earshot> nodes,
      SplittableRandom random,
      Duration timeout) {
    timeoutNanos = timeout.toNanos();
    this.service = service;
    this.events = events;
    this.nodes = nodes;
    this.random = random;
    sources =
        Arrays.copyOf(
            Permutations.shuffled(nodes.size(), random), Math.min(MAX_SOURCES, nodes.size()));
  }

  /** Readies a node that has just started. */
  public void prepare(int node) {
    if (service.equals("lookup") && Arrays.stream(sources).anyMatch(source -> source == node)) {
      nodes.get(node).publish(Offer.of("key-" + node, "value"));
    } else if (service.equals("broadcast") || service.equals("route")) {
      nodes.get(node).messages().onMessage(service, message -> arrived(numberOf(message), node));
    }
  }

  /** Makes one attempt, unless no source can reach anybody. */
  public void attemptOnce(Reachability reachability) {
    int first = random.nextInt(sources.length);
    for (int i = 0; i < sources.length; i++) {
      int source = sources[(first + i) % sources.length];
      int[] peers = reachability.peersOf(source);
      if (peers.length > 0) {
        attemptFrom(source, peers, ++attempts);
        return;
      }
    }
  }

  private void attemptFrom(int source, int[] peers, int number) {
    BitSet awaited = new BitSet();
    pending.put(number, new Attempt(events.nowNanos(), awaited));
    events.after(timeoutNanos, () -> pending.remove(number));
    Earshot from = nodes.get(source);
    int peer = peers[random.nextInt(peers.length)];
    awaited.set(peer);
    byte[] payload = ByteBuffer.allocate(PAYLOAD_BYTES).putInt(number).array();
    switch (service) {
      case "lookup" -> {
        var unused = nodes.get(peer).lookup(Query.of("key-" + source), m -> arrived(number, peer));
      }
      case "route" -> {
        var unused = from.messages().send(nodes.get(peer).id(), service, payload);
      }
      case "broadcast" -> {
        Arrays.stream(peers).forEach(awaited::set);
        var unused = from.messages().broadcast(service, payload);
      }
      default -> {
        random.ints(STATUS_WATCHERS - 1, 0, peers.length).forEach(i -> awaited.set(peers[i]));
        awaited.stream().forEach(watcher -> watchStatus(watcher, from, number));
        from.setStatus(Integer.toString(number));
      }
    }
    delays.expect(awaited.cardinality());
  }

  /** A later status counts too, because it may replace this one on the way. */
  private void watchStatus(int watcher, Earshot from, int number) {
    Subscription watch =
        nodes
            .get(watcher)
            .subscribe(
                from.id(),
                event ->
                    event
                        .status()
                        .filter(status -> !status.isEmpty() && Integer.parseInt(status) >= number)
                        .ifPresent(status -> arrived(number, watcher)));
    events.after(timeoutNanos, watch::close);
  }

  private static int numberOf(Message message) {
    return ByteBuffer.wrap(message.payload()).getInt();
  }

  private void arrived(int number, int node) {
    Attempt attempt = pending.get(number);
    if (attempt != null && attempt.awaited().get(node)) {
      attempt.awaited().clear(node);
      delays.add(Duration.ofNanos(events.nowNanos() - attempt.startNanos()).toMillis());
    }
  }
}
