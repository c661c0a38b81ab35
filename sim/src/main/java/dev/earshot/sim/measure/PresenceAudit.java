package dev.earshot.sim.measure;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;

/**
 * Compares what nodes say of presence with the true reachability. Each node is asked about the same
 * few peers throughout, so the cost has a bound: all pairs up to 155 nodes, and a random sample
 * beyond.
 */
public final class PresenceAudit {
  private static final int MAX_PAIRS = 24_000;

  /** Above this, most questions miss the processor's cache, so fewer pairs are sampled. */
  private static final int MANY_NODES = 500;

  private static final int MAX_PAIRS_AMONG_MANY = 8_000;
  private static final int MIN_PEERS = 4;
  private static final int UNKNOWN_IDS_PER_SAMPLE = 200;

  /** A pair that has been wrong for a time t is checked again after t divided by this. */
  private static final int RECHECK_DIVISOR = 50;

  private final List<Earshot> nodes;
  private final NodeId[] ids;
  private final SplittableRandom random;
  private final long warmUpMillis;
  private final int peersEach;

  /** The peer of each pair. The asking node is the pair's index divided by {@link #peersEach}. */
  private final int[] peer;

  private final BitSet reachable = new BitSet();
  private final BitSet waiting = new BitSet();
  private final long[] changedAtMillis;
  private final long[] nextCheckMillis;
  private final DelayHistogram start = new DelayHistogram();
  private final DelayHistogram arrival = new DelayHistogram();
  private final DelayHistogram departure = new DelayHistogram();

  /** The caller replaces a node in the list when it restarts. Times are milliseconds of the run. */
  public PresenceAudit(List<Earshot> nodes, SplittableRandom random, long warmUpMillis) {
    this.nodes = nodes;
    this.random = random;
    this.warmUpMillis = warmUpMillis;
    ids = nodes.stream().map(Earshot::id).toArray(NodeId[]::new);
    int pairs = ids.length > MANY_NODES ? MAX_PAIRS_AMONG_MANY : MAX_PAIRS;
    peersEach = Math.min(ids.length - 1, Math.max(MIN_PEERS, pairs / ids.length));
    peer = new int[ids.length * peersEach];
    changedAtMillis = new long[peer.length];
    nextCheckMillis = new long[peer.length];
    int[] ring = Permutations.shuffled(ids.length, random);
    for (int place = 0; place < ring.length; place++) {
      for (int k = 0; k < peersEach; k++) {
        peer[ring[place] * peersEach + k] = ring[(place + 1 + k) % ring.length];
      }
    }
  }

  /** Passes each histogram with its name. */
  public void forEachHistogram(BiConsumer<String, DelayHistogram> visitor) {
    visitor.accept("start", start);
    visitor.accept("arrival", arrival);
    visitor.accept("departure", departure);
  }

  /** Starts the clock for each pair that the change has made wrong. */
  public void onChange(Reachability reachability, long nowMillis) {
    for (int pair = 0; pair < peer.length; pair++) {
      if (waiting.get(pair) && !reachability.isRunning(pair / peersEach)) {
        waiting.clear(pair);
        delaysOf(pair).expect(-1);
      }
      boolean truth = reachability.connects(pair / peersEach, peer[pair]);
      if (truth != reachable.get(pair)) {
        reachable.set(pair, truth);
        boolean timed = nowMillis == 0 || nowMillis >= warmUpMillis;
        waiting.set(
            pair, timed && reachability.isRunning(pair / peersEach) && isPresent(pair) != truth);
        changedAtMillis[pair] = nowMillis;
        nextCheckMillis[pair] = nowMillis;
        if (waiting.get(pair)) {
          delaysOf(pair).expect(1);
        }
      }
    }
  }

  /** Stops the clock for each pair that has come right. */
  public void recheck(long nowMillis) {
    for (int pair = waiting.nextSetBit(0); pair >= 0; pair = waiting.nextSetBit(pair + 1)) {
      if (nextCheckMillis[pair] > nowMillis) {
        continue;
      }
      if (isPresent(pair) == reachable.get(pair)) {
        waiting.clear(pair);
        delaysOf(pair).add(nowMillis - changedAtMillis[pair]);
      } else {
        nextCheckMillis[pair] = nowMillis + (nowMillis - changedAtMillis[pair]) / RECHECK_DIVISOR;
      }
    }
  }

  /** Asks about every pair and some unknown ids, and notes the share that each node has wrong. */
  public void sample(Reachability reachability, Counts counts, float[] errors) {
    for (int node = 0; node < ids.length; node++) {
      if (reachability.isRunning(node)) {
        Counts own = new Counts();
        for (int pair = node * peersEach; pair < (node + 1) * peersEach; pair++) {
          own.addPair(reachable.get(pair), isPresent(pair));
        }
        long wrong = own.falselyAbsent + own.stale;
        errors[node] = wrong == 0 ? 0 : (float) wrong / (wrong + own.correct);
        counts.add(own);
      }
    }
    int asker = random.nextInt(ids.length);
    for (int i = 0;
        i < Math.min(UNKNOWN_IDS_PER_SAMPLE, ids.length) && reachability.isRunning(asker);
        i++) {
      counts.unknownIds++;
      counts.unknownIdsPresent += nodes.get(asker).isPresent("?" + random.nextLong()) ? 1 : 0;
    }
  }

  private boolean isPresent(int pair) {
    return nodes.get(pair / peersEach).isPresent(ids[peer[pair]]);
  }

  private DelayHistogram delaysOf(int pair) {
    if (!reachable.get(pair)) {
      return departure;
    }
    return changedAtMillis[pair] == 0 ? start : arrival;
  }
}
