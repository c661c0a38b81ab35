package dev.earshot.neighbors.vmn;

import dev.earshot.neighbors.NodeClock;
import dev.earshot.neighbors.plan.PlanExchange;
import dev.earshot.neighbors.plan.PlanTable;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * This node's part in emulating the virtual mobile node.
 *
 * <p>The virtual node's state is the table of plans from this round and the last. Plans are only
 * added, so replicas need no total order: they agree once their digests do. Each tick, the nodes
 * near its position say what they hold, unless another has just said the same:
 *
 * <pre>
 * HELLO  2 | round | first complete round, or 0 from a node that is no replica yet | plans | digest
 * </pre>
 *
 * <p>The digest takes 4 bytes, the others are varints. A node that comes near asks for the plans
 * that it has not overheard, and is a replica once its table equals a replica's. If it hears none,
 * the virtual node has crossed an area without nodes, and restarts in this one. It may have missed
 * nodes, so its first complete round is the next.
 */
final class Replica {
  static final int HELLO = 2;

  private static final long NONE = Long.MAX_VALUE;

  /** The ticks without a replica's HELLO after which the virtual node counts as crashed. */
  private static final int TIMEOUT_TICKS = 4;

  /** The answer is many plans, each of which waits for a turn. */
  private static final int ASK_ROUNDS = 16;

  private static final int MAX_BACKOFF = 8;

  private record Hello(long round, long completeFrom, int plans, int digest) {}

  private final Context context;
  private final NodeClock clock;
  private final PlanTable table;
  private final PlanExchange exchange;
  private final long tick;
  private final Context.Counter handovers;
  private final Context.Counter restarts;
  private final SendAlarm helloTimer;
  private long round;
  private long completeFrom = NONE;
  private int quietTicks;
  private boolean helloSuppressed;
  private long nextAsk;
  private int asks;

  Replica(Context context, NodeClock clock, PlanTable table, PlanExchange exchange, long tick) {
    this.context = context;
    this.clock = clock;
    this.table = table;
    this.exchange = exchange;
    this.tick = tick;
    this.helloTimer = new SendAlarm(context, Priority.CONTROL, this::sendHello);
    this.handovers = context.counter("neighbors.vmn.handovers");
    this.restarts = context.counter("neighbors.vmn.restarts");
  }

  /** Tells whether this node now acts for the virtual one. */
  boolean isActive() {
    return completeFrom != NONE;
  }

  /** Tells whether the virtual node has lived since that round began. */
  boolean hasAllOf(long round) {
    return completeFrom <= round;
  }

  void resign() {
    completeFrom = NONE;
    quietTicks = 0;
    helloSuppressed = false;
    helloTimer.cancel();
  }

  /** Runs once a tick, while this node is near enough to be a replica. */
  void tick(long round) {
    if (!isActive() && ++quietTicks > TIMEOUT_TICKS) {
      completeFrom = round + 1;
      restarts.increment();
    }
    this.round = round;
    if (!helloSuppressed && !context.links().isEmpty()) {
      helloTimer.within(0);
    }
    helloSuppressed = false;
  }

  private void sendHello() {
    FrameWriter out = new FrameWriter(HELLO).varint(round).varint(isActive() ? completeFrom : 0);
    context.multicast(out.varint(table.size()).int32(table.digest()).toBuffer(), Priority.CONTROL);
  }

  /**
   * Takes a HELLO whose type has been read, at a node within the virtual one's reach.
   *
   * @param eligible whether this node is near enough to be a replica
   */
  void onHello(Link from, ByteBuffer in, long round, boolean eligible) {
    Hello hello = read(in);
    if (hello.round() != round) {
      if (Math.abs(hello.round() - round) > 1) {
        context.warnOnce(
            "vmn.clock",
            "A neighbour's wall clock is rounds off ours; vmn needs clocks that agree");
      }
      return;
    }
    if (hello.completeFrom() != NONE) {
      quietTicks = 0;
    }
    if (hello.digest() != table.digest()) {
      // The node with fewer plans asks first. It then has more, and the other asks in turn.
      if (hello.plans() >= table.size() && clock.now() >= nextAsk) {
        long pause = 2 * tick + ASK_ROUNDS * context.roundNanos();
        nextAsk = clock.now() + new Backoff(pause, MAX_BACKOFF * pause).delayNanos(asks++);
        exchange.ask(from);
      }
      return;
    }
    asks = 0;
    if (eligible) {
      if (!isActive() && hello.completeFrom() != NONE) {
        handovers.increment();
      }
      completeFrom = Math.min(completeFrom, hello.completeFrom());
      if (hello.completeFrom() == completeFrom) {
        helloSuppressed = true;
        helloTimer.cancel();
      }
    }
  }

  private static Hello read(ByteBuffer in) {
    long round = Wire.getVarlong(in);
    long completeFrom = Wire.getVarlong(in);
    return new Hello(
        round,
        completeFrom == 0 ? NONE : completeFrom,
        Wire.getVarint(in, Integer.MAX_VALUE),
        in.getInt());
  }
}
