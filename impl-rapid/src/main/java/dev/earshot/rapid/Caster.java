package dev.earshot.rapid;

import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.mesh.SuppressedRelay;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Context.Priority;
import dev.earshot.toolkit.time.Pacer;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The paper's casting queue: decides whether and when this node sends a piece that its neighbours
 * could send as well.
 */
final class Caster {
  private static final int MAX_LONG_JITTERS = 50;
  private static final int REPAIR_PAUSE_JITTERS = 4;
  private static final int MAX_REPAIR_PAUSE_JITTERS = 64;

  private final Context context;
  private final Cooperation cooperation;
  private final Pacer pacer;
  private final Brake brake;
  private final double beta;
  private final long jitter;
  private final Backoff repairPause;
private final SuppressedRelay<Held> relay;
private final Counter data;
  private final Counter repairs;

  /** What the node's queue refused, and whether as a repair. The store bounds it. */
  private final Map<Held, Boolean> backlog = new LinkedHashMap<>();

  Caster(Context context, Cooperation cooperation, Pacer pacer, Brake brake) {
    this.brake = brake;
    this.context = context;
    this.cooperation = cooperation;
    this.pacer = pacer;
    beta = context.get(RapidProvider.BETA);
    jitter = context.get(RapidProvider.JITTER).toNanos();
    repairPause = new Backoff(REPAIR_PAUSE_JITTERS * jitter, MAX_REPAIR_PAUSE_JITTERS * jitter);
relay = new SuppressedRelay<>(context);
data = context.counter("rapid.frames.sent", "kind", "data");
    repairs = context.counter("rapid.frames.sent", "kind", "repair");
  }

  /** Sends a piece of this node's own. */
  void originate(Held held) {
    send(held, false);
  }

  /** Passes on a new piece, unless a neighbour is heard to do so first. */
  void forward(Held held) {
    relay.schedule(held, delay(), 1, () -> send(held, false));
  }

  /** Answers a request: at once if it named this node, else in contention with the others. */
  void repair(Held held, boolean named) {
    long pause = repairPause.delayNanos(held.repairs / 2);
    if (held.repairs > 0 && context.nanos() - held.repairedAt < pause) {
      return;
    }
    if (named) {
      cancel(held);
      send(held, true);
    } else if (!relay.isPending(held)) {
      relay.schedule(held, delay(), 1, () -> send(held, true));
    }
  }

  void overheard(Held held, boolean repair) {
    cancel(held);
    if (repair) {
      noteRepair(held);
    }
  }

  void cancel(Held held) {
    relay.cancel(held);
    if (!backlog.isEmpty()) {
      backlog.remove(held);
    }
  }

  boolean hasBacklog() {
    return !backlog.isEmpty();
  }

  void onWritable() {
    Iterator<Map.Entry<Held, Boolean>> waiting = backlog.entrySet().iterator();
    while (waiting.hasNext()) {
      Map.Entry<Held, Boolean> next = waiting.next();
      if (!offer(next.getKey(), next.getValue())) {
        return;
      }
      waiting.remove();
    }
  }

  /**
   * Draws the short jitter with a chance of beta over the number of neighbours. Otherwise it draws
   * the long one, which corrects the case that no neighbour drew the short one.
   */
  private long delay() {
    int forwarders = cooperation.forwarders();
    if (context.random().nextDouble() * forwarders < beta) {
      return context.random().nextLong(jitter);
    }
    return 2 * jitter + context.random().nextLong(Math.min(forwarders, MAX_LONG_JITTERS) * jitter);
  }

  

  private void send(Held held, boolean repair) {
    if (hasBacklog() || !offer(held, repair)) {
      backlog.put(held, repair);
      if (held.hops == 0 && !repair) {
        // Its own link is full, so the relays' are, and their brakes may not get through.
        brake.onBrake(held, 1);
      }
    }
  }

  private boolean offer(Held held, boolean repair) {
    ByteBuffer frame = Frames.data(held, repair, context.nanos());
    int size = frame.remaining();
    if (!context.multicast(frame, held.piece.count() == 1 ? Priority.NORMAL : Priority.BULK)) {
      return false;
    }
    if (held.hops == 0) {
      pacer.sent(repair ? size : size * brake.slowdown(), context.nanos());
    }
    if (repair) {
      noteRepair(held);
    }
    (repair ? repairs : data).increment();
    return true;
  }

  private void noteRepair(Held held) {
    held.repairs++;
    held.repairedAt = context.nanos();
  }
}
