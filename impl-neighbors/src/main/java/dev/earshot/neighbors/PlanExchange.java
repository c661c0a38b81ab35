package dev.earshot.neighbors;

import dev.earshot.neighbors.Parcels.Part;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Moves plans between the books of neighbours.
 *
 * <pre>
 * PLAN  a {@link Plan} in {@link Parcels}; the note is its age in milliseconds
 * ASK   1 | first stamp | last stamp | the low 4 bytes of each stamp held between them
 * </pre>
 *
 * <p>The answer to an ASK is every other plan in that range. It is multicast, since whoever lacks a
 * plan is seldom alone.
 */
final class PlanExchange {
  static final int PLAN = 0;
  static final int ASK = 1;

  private static final int ASK_HEADER = 1 + 2 * Long.BYTES;

  private final Context context;
  private final NodeClock clock;
  private final PlanBook book;
  private final Parcels parcels;
  private final Context.Counter sent;
  private final Context.Counter asked;

  PlanExchange(Context context, NodeClock clock, PlanBook book, Parcels parcels) {
    this.context = context;
    this.clock = clock;
    this.book = book;
    this.parcels = parcels;
    this.sent = context.counter("neighbors.plans.sent");
    this.asked = context.counter("neighbors.plans.requests");
  }

  /** Multicasts a plan in frames of that type. */
  void send(int type, Plan plan) {
    sent.increment();
    parcels.send(type, plan.body, () -> Math.max(0, clock.now() - plan.made) / NodeClock.MILLI);
  }

  /** Takes a part of a plan, and returns the plan if it has just entered the book. */
  @Nullable Plan receive(Part part) {
    if (book.withStamp(part.label()) != null) {
      return null;
    }
    byte[] body = parcels.join(part);
    if (body.length == 0) {
      return null;
    }
    Plan plan = Plan.read(body, part.note(), clock);
    return book.add(plan) ? plan : null;
  }

  /** Asks a neighbour for the plans that the book lacks. */
  void ask(Link link) {
    asked.increment();
    Iterator<Plan> held = book.all().iterator();
    long first = Long.MIN_VALUE;
    do {
      ByteBuffer frame = ByteBuffer.allocate(context.maxFrame()).position(ASK_HEADER);
      long last = first;
      while (held.hasNext() && frame.remaining() >= Integer.BYTES) {
        last = held.next().stamp;
        frame.putInt((int) last);
      }
      frame.put(0, (byte) ASK).putLong(1, first);
      frame.putLong(1 + Long.BYTES, held.hasNext() ? last : Long.MAX_VALUE);
      if (!context.unicast(link, frame.flip(), Priority.NORMAL)) {
        return;
      }
      first = last + 1;
    } while (held.hasNext());
  }

  /** Answers an ASK whose type has been read. */
  void answer(ByteBuffer in) {
    long first = in.getLong();
    long last = in.getLong();
    Wire.require(first <= last, "range runs backwards");
    Set<Integer> held = new HashSet<>();
    while (in.hasRemaining()) {
      held.add(in.getInt());
    }
    for (Plan plan : book.between(first, last)) {
      if (!held.contains((int) plan.stamp)) {
        send(PLAN, plan);
      }
    }
  }
}
