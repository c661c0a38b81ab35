package dev.earshot.rapid;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Context.Priority;
import dev.earshot.toolkit.mesh.SuppressedRelay;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.time.Pacer;
import java.nio.ByteBuffer;

/**
 * The paper's casting queue: decides whether and when this node sends a fragment that its
 * neighbours could send as well.
 */
final class CastingQueue {
  private static final int MAX_LONG_JITTERS = 50;
  private static final int REPAIR_PAUSE_JITTERS = 4;
  private static final int MAX_REPAIR_PAUSE_JITTERS = 64;

  private final Context context;
  private final Forwarders forwarders;
  private final Pacer pacer;
  private final Backpressure backpressure;
  private final double beta;
  private final long jitterNanos;
  private final Backoff repairPause;
  private final SuppressedRelay<StoredFragment> relay;
  private final Counter data;
  private final Counter repairs;

  CastingQueue(Context context, Forwarders forwarders, Pacer pacer, Backpressure backpressure) {
    this.backpressure = backpressure;
    this.context = context;
    this.forwarders = forwarders;
    this.pacer = pacer;
    beta = context.get(RapidProvider.BETA);
    jitterNanos = context.stretched(RapidProvider.JITTER);
    repairPause =
        new Backoff(REPAIR_PAUSE_JITTERS * jitterNanos, MAX_REPAIR_PAUSE_JITTERS * jitterNanos);
    relay = new SuppressedRelay<>(context);
    data = context.counter("rapid.frames.sent", "kind", "data");
    repairs = context.counter("rapid.frames.sent", "kind", "repair");
  }

  /** Sends a fragment of this node's own. */
  void originate(StoredFragment stored) {
    send(stored, false);
  }

  /** Passes on a new fragment, unless a neighbour is heard to do so first. */
  void forward(StoredFragment stored) {
    plan(stored, delayNanos(), false);
  }

  /** Answers a request: at once if it named this node, else in contention with the others. */
  void repair(StoredFragment stored, boolean named) {
    long pause = repairPause.delayNanos(stored.repairs / 2) + 2 * context.roundNanos();
    if (stored.repairs > 0 && context.nanos() - stored.repairedAt < pause) {
      return;
    }
    if (named) {
      plan(stored, 0, true);
    } else if (!relay.isPending(stored)) {
      plan(stored, delayNanos(), true);
    }
  }

  void overheard(StoredFragment stored, boolean repair) {
    cancel(stored);
    if (repair) {
      noteRepair(stored);
    }
  }

  void cancel(StoredFragment stored) {
    relay.cancel(stored);
  }

  /**
   * Draws the short jitter with a chance of beta over the number of neighbours. Otherwise it draws
   * the long one, which corrects the case that no neighbour drew the short one.
   */
  private long delayNanos() {
    int count = forwarders.count();
    if (context.random().nextDouble() * count < beta) {
      return context.random().nextLong(jitterNanos);
    }
    return 2 * jitterNanos
        + context.random().nextLong(Math.min(count, MAX_LONG_JITTERS) * jitterNanos);
  }

  private void plan(StoredFragment stored, long delayNanos, boolean repair) {
    relay.schedule(stored, delayNanos, 1, priorityOf(stored, repair), () -> send(stored, repair));
  }

  private static Priority priorityOf(StoredFragment stored, boolean repair) {
    // A repair must not wait behind the requests for it.
    return repair || stored.fragment.count() == 1 ? Priority.NORMAL : Priority.BULK;
  }

  /** It is this node's turn, so its queue has room. */
  private void send(StoredFragment stored, boolean repair) {
    ByteBuffer frame = Frames.data(stored, repair, context.nanos());
    int size = frame.remaining();
    context.multicast(frame, priorityOf(stored, repair));
    if (stored.hops == 0) {
      pacer.sent(repair ? size : size * backpressure.slowdown(), context.nanos());
    }
    if (repair) {
      noteRepair(stored);
    }
    (repair ? repairs : data).increment();
  }

  private void noteRepair(StoredFragment stored) {
    stored.repairs++;
    stored.repairedAt = context.nanos();
  }
}
