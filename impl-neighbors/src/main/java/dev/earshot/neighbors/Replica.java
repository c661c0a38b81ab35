package dev.earshot.neighbors;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * This node's part in emulating the virtual mobile node.
 *
 * <p>The virtual node's state is the book of plans from this round and the last. Plans are only
 * added, so replicas need no total order: they agree once their digests do. Each tick, the nodes
 * near its position say what they hold, unless another has just said the same:
 *
 * <pre>
 * HELLO  2 | round | first whole round, or 0 from a node that is no replica yet | plans | digest
 * </pre>
 *
 * <p>The digest takes 4 bytes, the others are varints. A node that comes near asks for the plans
 * that it has not overheard, and is a replica once its book equals a replica's. If it hears none,
 * the virtual node has crossed empty ground, and restarts in this one. It may have missed nodes, so
 * its first whole round is the next.
 */
final class Replica {
  static final int HELLO = 2;

  private static final long NONE = Long.MAX_VALUE;

  /** The ticks without a replica's word after which the virtual node counts as crashed. */
  private static final int PATIENCE = 4;

  private record Hello(long round, long wholeFrom, int plans, int digest) {}

  private final Context context;
  private final NodeClock clock;
  private final PlanBook book;
  private final PlanExchange exchange;
  private final long tick;
  private final Context.Counter handovers;
  private final Context.Counter restarts;
  private long wholeFrom = NONE;
  private int quietTicks;
  private boolean spokenFor;
  private long nextAsk;

  Replica(Context context, NodeClock clock, PlanBook book, PlanExchange exchange, long tick) {
    this.context = context;
    this.clock = clock;
    this.book = book;
    this.exchange = exchange;
    this.tick = tick;
    this.handovers = context.counter("neighbors.vmn.handovers");
    this.restarts = context.counter("neighbors.vmn.restarts");
  }

  /** Tells whether this node now acts for the virtual one. */
  boolean isActive() {
    return wholeFrom != NONE;
  }

  /** Tells whether the virtual node has lived since that round began. */
  boolean hasAllOf(long round) {
    return wholeFrom <= round;
  }

  void resign() {
    wholeFrom = NONE;
    quietTicks = 0;
    spokenFor = false;
  }

  /** Takes a turn, while this node is near enough to be a replica. */
  void tick(long round) {
    if (!isActive() && ++quietTicks > PATIENCE) {
      wholeFrom = round + 1;
      restarts.increment();
    }
    if (!spokenFor && !context.links().isEmpty()) {
      ByteBuffer out = ByteBuffer.allocate(32).put((byte) HELLO);
      Wire.putVarint(out, round);
      Wire.putVarint(out, isActive() ? wholeFrom : 0);
      Wire.putVarint(out, book.size());
      context.multicast(out.putInt(book.digest()).flip(), Priority.CONTROL);
    }
    spokenFor = false;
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
    if (hello.wholeFrom() != NONE) {
      quietTicks = 0;
    }
    if (hello.digest() != book.digest()) {
      // Of two books that differ, the smaller is filled first; then it is the larger.
      if (hello.plans() >= book.size() && clock.now() >= nextAsk) {
        nextAsk = clock.now() + 2 * tick;
        exchange.ask(from);
      }
    } else if (eligible) {
      if (!isActive() && hello.wholeFrom() != NONE) {
        handovers.increment();
      }
      wholeFrom = Math.min(wholeFrom, hello.wholeFrom());
      spokenFor |= hello.wholeFrom() == wholeFrom;
    }
  }

  private static Hello read(ByteBuffer in) {
    long round = Wire.getVarlong(in);
    long wholeFrom = Wire.getVarlong(in);
    return new Hello(
        round,
        wholeFrom == 0 ? NONE : wholeFrom,
        Wire.getVarint(in, Integer.MAX_VALUE),
        in.getInt());
  }
}
