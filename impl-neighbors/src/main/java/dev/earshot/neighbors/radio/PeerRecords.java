package dev.earshot.neighbors.radio;

import dev.earshot.NodeId;
import dev.earshot.spi.Hashes;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The records of the neighbours, and of the peers that were neighbours last. The protocol thread
 * writes, and any thread may read {@link #all} and {@link #newcomers}.
 */
final class PeerRecords {
  /** The most former neighbours. Past it, the one that has been gone longest becomes a stranger. */
  static final int MAX_FORMER = 256;

  /** The most neighbours in a sample, and the most former ones. */
  private static final int SAMPLE_SIZE = 12;

  /** Those met within so many beacon intervals of the start were there already. */
  private static final int START_BEACONS = 3;

  /** A beacon is overdue after so many intervals of silence, which is more than its jitter. */
  private static final double OVERDUE_BEACONS = 1.25;

  private final long beaconNanos;
  private final long historyNanos;
  private final Map<NodeId, PeerRecord> records = new ConcurrentHashMap<>();
  private final List<NodeId> linked = new ArrayList<>();

  /** The former neighbours, in the order in which they left. */
  private final List<NodeId> former = new ArrayList<>();

  private final AtomicLong newcomers = new AtomicLong();
  private int samples;

  PeerRecords(long beaconNanos, long historyNanos) {
    this.beaconNanos = beaconNanos;
    this.historyNanos = historyNanos;
  }

  void met(NodeId peer, long time) {
    PeerRecord known = records.get(peer);
    if (known != null) {
      former.remove(peer);
    } else if (time > START_BEACONS * beaconNanos) {
      newcomers.incrementAndGet();
    }
    linked.add(peer);
    records.put(peer, (known == null ? PeerRecord.stranger(peer, time) : known).met(time));
  }

  void parted(NodeId peer, long time, boolean goodbye) {
    records.computeIfPresent(peer, (id, known) -> known.parted(time, goodbye));
    linked.remove(peer);
    former.add(peer);
    if (former.size() > MAX_FORMER) {
      records.remove(former.remove(0));
    }
  }

  /** Notes for how long a neighbour has been silent, and its link's loss. */
  void measured(NodeId peer, long silenceNanos, double loss) {
    PeerRecord known = records.get(peer);
    if (known != null) {
      records.put(peer, known.measured(silenceNanos > OVERDUE_BEACONS * beaconNanos, (float) loss));
    }
  }

  /** Drops the peers that left before the history begins. */
  void forget(long now) {
    while (!former.isEmpty()) {
      PeerRecord oldest = records.get(former.get(0));
      if (oldest != null && oldest.since() >= now - historyNanos) {
        return;
      }
      records.remove(former.remove(0));
    }
  }

  Collection<PeerRecord> all() {
    return records.values();
  }

  /** Returns how often a stranger has become a neighbour. */
  long newcomers() {
    return newcomers.get();
  }

  /**
   * Returns a few records to learn from, and others the next time. Half of the former neighbours
   * among them are those that left last, since their chances change fastest.
   */
  List<PeerRecord> sample() {
    List<PeerRecord> sample = new ArrayList<>();
    int older = Math.max(0, former.size() - SAMPLE_SIZE / 2);
    pick(linked, SAMPLE_SIZE, sample);
    pick(former.subList(0, older), SAMPLE_SIZE / 2, sample);
    pick(former.subList(older, former.size()), SAMPLE_SIZE / 2, sample);
    samples++;
    return sample;
  }

  /** Picks at even steps, from a start that is scattered since long horizons skip most samples. */
  private void pick(List<NodeId> peers, int most, List<PeerRecord> sample) {
    int count = Math.min(most, peers.size());
    long start = Hashes.mix(samples) >>> 2;
    for (int i = 0; i < count; i++) {
      int place = (int) ((start + (long) i * peers.size() / count) % peers.size());
      PeerRecord known = records.get(peers.get(place));
      if (known != null) {
        sample.add(known);
      }
    }
  }
}
