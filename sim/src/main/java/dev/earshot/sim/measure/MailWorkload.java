package dev.earshot.sim.measure;

import dev.earshot.Earshot;
import dev.earshot.Posting;
import dev.earshot.sim.time.EventQueue;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;

/**
 * Posts mail between random nodes, whether or not they can reach each other. Beside the real nodes
 * it floods each piece over every contact, at once and without loss, which nothing can beat.
 */
public final class MailWorkload {
  public static final String SERVICE = "mail";

  private static final Duration LONGEST_LIFETIME = Duration.ofHours(6);
  private static final long SHORTEST_GAP_MILLIS = 500;
  private static final int MAX_POSTINGS = 300;
  private static final int PAYLOAD_BYTES = 100;

  /** One piece of mail, and the nodes that flooding has brought it to. */
  private record Flood(int reader, long postedNanos, BitSet reached) {}

  private final EventQueue events;
  private final List<Earshot> nodes;
  private final SplittableRandom random;
  private final Duration lifetime;
  private final long gapMillis;
  private final long lastPostMillis;
  private final List<Flood> floods = new ArrayList<>();
  private final DelayHistogram delivered = new DelayHistogram();
  private final DelayHistogram receipts = new DelayHistogram();
  private final DelayHistogram flooded = new DelayHistogram();
  private final BitSet seen = new BitSet();
  private long nextPostMillis;
  private long copiesOfEndedRuns;
  private long floodedUntilDelivery;

  /** Posts from the warm-up on, for as long as a whole lifetime is left of the run. */
  public MailWorkload(
      EventQueue events,
      List<Earshot> nodes,
      SplittableRandom random,
      Duration warmUp,
      Duration duration) {
    this.events = events;
    this.nodes = nodes;
    this.random = random;
    Duration most = duration.minus(warmUp).multipliedBy(7).dividedBy(8);
    lifetime = Collections.min(List.of(most, LONGEST_LIFETIME));
    nextPostMillis = warmUp.toMillis();
    lastPostMillis = duration.minus(lifetime).toMillis();
    gapMillis = Math.max(SHORTEST_GAP_MILLIS, (lastPostMillis - nextPostMillis) / MAX_POSTINGS + 1);
  }

  /** Readies a node that has just started. */
  public void prepare(int node) {
    nodes
        .get(node)
        .mail()
        .onMail(
            SERVICE,
            mail -> {
              int number = ByteBuffer.wrap(mail.payload()).getInt();
              // Without a folder, a reader that has crashed may get it again.
              if (!seen.get(number)) {
                seen.set(number);
                delivered.add(ageMillis(floods.get(number)));
              }
            });
  }

  /** Readies a node that has started again, and keeps the count of its last run. */
  public void onRestart(int node, Earshot crashed) {
    copiesOfEndedRuns += copiesOf(crashed);
    prepare(node);
  }

  /** Posts a piece of mail if one is due. */
  public void onTick(long nowMillis, Reachability reachability) {
    if (nowMillis < nextPostMillis || nowMillis > lastPostMillis || nodes.size() < 2) {
      return;
    }
    nextPostMillis += gapMillis;
    int author = random.nextInt(nodes.size());
    int reader = (author + 1 + random.nextInt(nodes.size() - 1)) % nodes.size();
    if (reachability.isRunning(author)) {
      byte[] payload = ByteBuffer.allocate(PAYLOAD_BYTES).putInt(floods.size()).array();
      Flood flood = new Flood(reader, events.nowNanos(), new BitSet());
      floods.add(flood);
      flood.reached().set(author);
      spread(flood, reachability);
      List.of(delivered, receipts, flooded).forEach(histogram -> histogram.expect(1));
      Posting posting =
          nodes.get(author).mail().post(nodes.get(reader).id(), SERVICE, payload, lifetime);
      var unused = posting.delivered().thenRun(() -> receipts.add(ageMillis(flood)));
    }
  }

  /** Floods over the links as they are now. */
  public void onChange(Reachability reachability) {
    for (Flood flood : floods) {
      if (ageMillis(flood) < lifetime.toMillis() && flood.reached().cardinality() < nodes.size()) {
        spread(flood, reachability);
      }
    }
  }

  private void spread(Flood flood, Reachability reachability) {
    int[] links = reachability.links();
    BitSet reached = flood.reached();
    boolean hadArrived = reached.get(flood.reader());
    for (int i = 0; i < links.length; i += 2) {
      if (reached.get(links[i]) != reached.get(links[i + 1])
          && reachability.connects(links[i], links[i + 1])) {
        reached.set(links[i]);
        for (int peer : reachability.peersOf(links[i])) {
          reached.set(peer);
        }
      }
    }
    if (!hadArrived && reached.get(flood.reader())) {
      flooded.add(ageMillis(flood));
      floodedUntilDelivery += reached.cardinality() - 1;
    }
  }

  private long ageMillis(Flood flood) {
    return Duration.ofNanos(events.nowNanos() - flood.postedNanos()).toMillis();
  }

  public void forEachHistogram(BiConsumer<String, DelayHistogram> visitor) {
    visitor.accept(SERVICE, delivered);
    visitor.accept("flooding", flooded);
    visitor.accept("receipt", receipts);
  }

  /** Returns the copies of an average piece of mail, by what made them. */
  public Map<String, Double> copies() {
    double all = 0;
    double untilDelivery = (double) floodedUntilDelivery;
    for (Flood flood : floods) {
      all += flood.reached().cardinality() - 1;
      untilDelivery += flood.reached().get(flood.reader()) ? 0 : flood.reached().cardinality() - 1;
    }
    double real = (double) copiesOfEndedRuns + nodes.stream().mapToLong(this::copiesOf).sum();
    Map<String, Double> copies = new LinkedHashMap<>();
    copies.put(SERVICE, real / floods.size());
    copies.put("flooding", all / floods.size());
    copies.put("floodingUntilDelivery", untilDelivery / floods.size());
    return copies;
  }

  private long copiesOf(Earshot node) {
    return node.diagnostics().counters().getOrDefault("earshot.mail.copies", 0L);
  }
}
