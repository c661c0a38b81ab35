package dev.earshot.speed.sync;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.speed.table.Digest;
import dev.earshot.speed.table.Row;
import dev.earshot.speed.table.RowRelay;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.DigestMonitor;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.time.SendAlarm;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Watches the neighbours' digests, and decides when an exchange by the {@link RangeReconciler} is
 * worth its cost. Digests differ for a moment whenever a flood passes, so a difference has to last.
 * A node starts one exchange at a time, and ever fewer with a neighbour that goes on differing.
 */
final class SyncScheduler {
  /** How far a neighbour may trail this node without having missed anything. */
  private static final long MAX_LAG_NANOS = MILLISECONDS.toNanos(1_000);

  private static final long WAIT_NANOS = MILLISECONDS.toNanos(150);
  private static final long FIRST_WAIT_NANOS = MILLISECONDS.toNanos(60);
  private static final long RETRY_WAIT_NANOS = MILLISECONDS.toNanos(300);
  private static final long FLOOD_DURATION_NANOS = MILLISECONDS.toNanos(500);
  private static final long MAX_SETTLING_NANOS = 3 * Row.SECOND_NANOS;
  private static final int FIRST_ATTEMPTS = 5;
  private static final int LINKS_PER_ROUND = 16;
  private static final int EAGER_ROUNDS = 16;
  private static final int ROUNDS_PER_LATE_ATTEMPT = 16;

  private static final class Neighbor {
    int digest;
    long heardAt;
    boolean agrees;

    final DigestMonitor mismatch = new DigestMonitor();
    int attemptsLeft;
    int attemptsMade;
    int retries;
  }

  private final Context context;
  private final Digest digest;
  private final RangeReconciler reconciler;
  private final SendAlarm alarm;
  private final Map<Link, Neighbor> neighbors = new LinkedHashMap<>();
  private @Nullable Long firstLinkAt;
  private boolean caughtUp;
  private long lastFlood;
  private long lastAttempt;

  SyncScheduler(Context context, Digest digest, RangeReconciler reconciler) {
    this.context = context;
    this.digest = digest;
    this.reconciler = reconciler;
    alarm = new SendAlarm(context, Priority.NORMAL, this::attempt);
    lastFlood = context.nanos() - FLOOD_DURATION_NANOS;
    lastAttempt = context.nanos() - context.beaconInterval().toNanos();
  }

  /** Returns whether this is the node's first link, over which it asks for everything at once. */
  boolean onLinkUp(Link link) {
    Neighbor neighbor = neighbors.computeIfAbsent(link, unused -> new Neighbor());
    if (firstLinkAt != null) {
      return false;
    }
    firstLinkAt = context.nanos();
    neighbor.attemptsLeft = FIRST_ATTEMPTS;
    alarm.within(FIRST_WAIT_NANOS + 2 * context.roundNanos());
    return true;
  }

  void onLinkDown(Link link) {
    neighbors.remove(link);
  }

  void onFlood() {
    lastFlood = context.nanos();
  }

  void onDigest(Link from, int theirs) {
    Neighbor neighbor = neighbors.get(from);
    if (neighbor == null) {
      return;
    }
    long now = context.nanos();
    neighbor.digest = theirs;
    neighbor.heardAt = now;
    neighbor.agrees = false;
    if (settle(neighbor)) {
      return;
    }
    neighbor.mismatch.onMismatch(now, context.beaconInterval().toNanos() / 2);
    if (neighbor.mismatch.rounds() <= EAGER_ROUNDS
        || neighbor.mismatch.rounds() % ROUNDS_PER_LATE_ATTEMPT == 0) {
      neighbor.attemptsLeft = Math.max(neighbor.attemptsLeft, RowRelay.sendsFor(from.loss()));
      if (!alarm.isSet()) {
        // In a crowd one exchange serves all, so the others should not have begun theirs yet.
        long spread = context.roundNanos() * (2 + context.links().size() / LINKS_PER_ROUND);
        alarm.within(WAIT_NANOS + context.random().nextLong(WAIT_NANOS + spread));
      }
    }
  }

  /** Clears the neighbour, if its last digest is one that this node has had since about then. */
  private boolean settle(Neighbor neighbor) {
    if (!digest.hasBeen(
        neighbor.digest, neighbor.heardAt - MAX_LAG_NANOS - 4 * context.roundNanos())) {
      return false;
    }
    neighbor.agrees = true;
    neighbor.mismatch.onMatch();
    neighbor.attemptsLeft = 0;
    neighbor.attemptsMade = 0;
    neighbor.retries = 0;
    caughtUp = true;
    return true;
  }

  /** Tells whether some other neighbour was level with this node, and so lacks what it lacked. */
  boolean agreesBesides(Link link) {
    for (Map.Entry<Link, Neighbor> other : neighbors.entrySet()) {
      if (other.getValue().agrees && !other.getKey().equals(link)) {
        return true;
      }
    }
    return false;
  }

  boolean isSettled() {
    return caughtUp
        || firstLinkAt == null
        || context.nanos() - firstLinkAt > context.stretched(MAX_SETTLING_NANOS);
  }

  private void attempt() {
    if (reconciler.isUnderWay()) {
      alarm.within(WAIT_NANOS + context.random().nextLong(1 + 4 * context.roundNanos()));
      return;
    }
    long now = context.nanos();
    boolean flooding = now - lastFlood < FLOOD_DURATION_NANOS + 2 * context.roundNanos();
    boolean rested =
        now - lastAttempt >= context.beaconInterval().toNanos() + 8 * context.roundNanos();
    Link chosen = null;
    for (Map.Entry<Link, Neighbor> next : neighbors.entrySet()) {
      Neighbor neighbor = next.getValue();
      if (neighbor.attemptsLeft == 0 || (neighbor.mismatch.rounds() > 0 && settle(neighbor))) {
        continue;
      }
      boolean first = !caughtUp && neighbor.attemptsLeft == FIRST_ATTEMPTS && rested;
      if (chosen == null && (first || !flooding || (neighbor.mismatch.rounds() > 1 && rested))) {
        chosen = next.getKey();
        start(chosen, neighbor);
      } else {
        neighbor.attemptsLeft = 0;
      }
    }
  }

  private void start(Link link, Neighbor neighbor) {
    lastAttempt = context.nanos();
    if (caughtUp && neighbor.mismatch.rounds() > 0 && neighbor.attemptsMade++ % 2 == 0) {
      reconciler.startFrom(link, neighbor.digest);
    } else {
      reconciler.startAfresh(link);
    }
    if (--neighbor.attemptsLeft > 0) {
      long first = Math.max(RETRY_WAIT_NANOS, link.timeoutNanos()) + 4 * context.roundNanos();
      alarm.within(new Backoff(first, 8 * first, 1.3).delayNanos(neighbor.retries++));
    }
  }
}
