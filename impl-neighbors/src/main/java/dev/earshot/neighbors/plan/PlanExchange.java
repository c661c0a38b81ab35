package dev.earshot.neighbors.plan;

import dev.earshot.neighbors.NodeClock;
import dev.earshot.neighbors.plan.Fragmenter.Part;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Moves plans between the tables of neighbours.
 *
 * <pre>
 * PLAN  a {@link Plan}, sent by the {@link Fragmenter}; the tag is its age in milliseconds
 * ASK   1 | first hash | last hash | the low 4 bytes of each hash held between them
 * </pre>
 *
 * <p>The answer to an ASK is every other plan in that range. It is multicast, since other
 * neighbours often lack the same plans.
 */
public final class PlanExchange {
  public static final int PLAN = 0;
  public static final int ASK = 1;

  private static final int ASK_HEADER_BYTES = 1 + 2 * Long.BYTES;

  private final Context context;
  private final NodeClock clock;
  private final PlanTable table;
  private final Fragmenter fragmenter;
  private final int askType;
  private final Context.Counter sent;
  private final Context.Counter asked;

  /** Creates one that asks in frames of that type, so that a node can have two tables. */
  public PlanExchange(
      Context context, NodeClock clock, PlanTable table, Fragmenter fragmenter, int askType) {
    this.askType = askType;
    this.context = context;
    this.clock = clock;
    this.table = table;
    this.fragmenter = fragmenter;
    this.sent = context.counter("neighbors.plans.sent");
    this.asked = context.counter("neighbors.plans.requests");
  }

  /** Multicasts a plan in frames of that type. */
  public void send(int type, Plan plan) {
    sent.increment();
    fragmenter.send(
        type, plan.body, () -> Math.max(0, clock.now() - plan.made) / NodeClock.NANOS_PER_MILLI);
  }

  /** Takes a part of a plan, and returns the plan if it has just entered the table. */
  public @Nullable Plan receive(Part part) {
    if (table.withHash(part.hash()) != null) {
      if (part.fragment().count() == 1) {
        fragmenter.cancel(PLAN, part.hash());
      }
      return null;
    }
    byte[] body = fragmenter.join(part);
    if (body.length == 0) {
      return null;
    }
    Plan plan = Plan.read(body, part.tag(), clock);
    return table.add(plan) ? plan : null;
  }

  /** Asks a neighbour for the plans that the table lacks. */
  public void ask(Link link) {
    asked.increment();
    Iterator<Plan> held = table.all().iterator();
    long first = Long.MIN_VALUE;
    do {
      FrameWriter hashes = new FrameWriter();
      long last = first;
      while (held.hasNext()
          && ASK_HEADER_BYTES + hashes.size() + Integer.BYTES <= context.maxFrame()) {
        last = held.next().hash;
        hashes.int32((int) last);
      }
      FrameWriter frame = new FrameWriter(askType).int64(first);
      frame.int64(held.hasNext() ? last : Long.MAX_VALUE).bytes(hashes.toBuffer());
      if (!context.unicast(link, frame.toBuffer(), Priority.NORMAL)) {
        return;
      }
      first = last + 1;
    } while (held.hasNext());
  }

  /** Answers an ASK whose type has been read. */
  public void answer(ByteBuffer in) {
    long first = in.getLong();
    long last = in.getLong();
    Wire.require(first <= last, "range runs backwards");
    Set<Integer> held = new HashSet<>();
    while (in.hasRemaining()) {
      held.add(in.getInt());
    }
    for (Plan plan : table.between(first, last)) {
      if (!held.contains((int) plan.hash)) {
        send(PLAN, plan);
      }
    }
  }
}
