package dev.earshot.neighbors.plan;

import static dev.earshot.neighbors.NodeClock.NANOS_PER_MILLI;

import dev.earshot.neighbors.NodeClock;
import dev.earshot.neighbors.plan.Fragmenter.Part;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.toolkit.mesh.SuppressedRelay;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * Brings every plan to every node. A new plan is flooded, but not by a node that hears it from
 * enough others first. The beacon carries the table's digest in 4 bytes, or nothing while the table
 * is empty; a node that sees an unknown digest asks for what it lacks. That repairs losses, and
 * carries plans to newcomers and across partitions.
 */
public final class PlanGossip {
  /** A node does not relay a plan if it hears this many more copies while it waits. */
  private static final int ENOUGH_COPIES = 2;

  private static final long RELAY_JITTER_NANOS = 80 * NANOS_PER_MILLI;

  /** The wait before asking about an unknown digest, since a flood under way may bring the plan. */
  private static final long ASK_DELAY_NANOS = 300 * NANOS_PER_MILLI;

  private final Context context;
  private final NodeClock clock;
  private final PlanTable table;
  private final PlanExchange exchange;
  private final Consumer<Plan> learned;

  /** The plans that wait to be relayed, by hash. */
  private final SuppressedRelay<Long> relay;

  /** The table's latest digests. A neighbour that shows one is behind, and has nothing to give. */
  private final int[] recentDigests = new int[16];

  private int changes;
  private boolean checking;
  private long nextAsk;
  private boolean caughtUp;

  public PlanGossip(
      Context context,
      NodeClock clock,
      PlanTable table,
      PlanExchange exchange,
      Consumer<Plan> learned) {
    this.context = context;
    this.clock = clock;
    this.table = table;
    this.exchange = exchange;
    this.learned = learned;
    this.relay = new SuppressedRelay<>(context);
  }

  /** Sends a plan that has entered the table, unless a newer one replaces it in the meantime. */
  public void spread(Plan plan) {
    recentDigests[changes++ & (recentDigests.length - 1)] = table.digest();
    Runnable send =
        () -> {
          if (table.withHash(plan.hash) != null && !context.links().isEmpty()) {
            exchange.send(PlanExchange.PLAN, plan);
          }
        };
    relay.schedule(plan.hash, context.random().nextLong(RELAY_JITTER_NANOS), ENOUGH_COPIES, send);
  }

  public void onFrame(ByteBuffer frame) {
    switch (Wire.getByte(frame)) {
      case PlanExchange.PLAN -> onPart(Part.read(frame));
      case PlanExchange.ASK -> exchange.answer(frame);
      default -> throw new MalformedFrameException("unknown type");
    }
  }

  /** Takes a part of a plan, and relays the plan if it is new. */
  public void onPart(Part part) {
    if (part.fragment().index() == 0) {
      relay.onCopy(part.hash());
    }
    Plan plan = exchange.receive(part);
    if (plan != null) {
      spread(plan);
      learned.accept(plan);
    }
  }

  public void writeBeacon(ByteBuffer out) {
    if (table.size() > 0) {
      out.putInt(table.digest());
    }
  }

  /** Takes a neighbour's digest, and tells whether this node has all that the neighbour has. */
  public boolean onBeacon(Link from, ByteBuffer part) {
    int theirs = part.getInt();
    boolean known = isKnown(theirs);
    if (known) {
      caughtUp = true;
    } else if (!checking && clock.now() >= nextAsk) {
      checking = true;
      new SendAlarm(context, Priority.NORMAL, () -> check(from, theirs))
          .within(ASK_DELAY_NANOS + context.random().nextLong(1 + 8 * context.roundNanos()));
    }
    return known;
  }

  private void check(Link link, int theirs) {
    checking = false;
    if (!isKnown(theirs)) {
      nextAsk = clock.now() + context.beaconInterval().toNanos() + 16 * context.roundNanos();
      exchange.ask(link);
    }
  }

  private boolean isKnown(int digest) {
    return digest == table.digest() || Arrays.stream(recentDigests).anyMatch(own -> own == digest);
  }

  /** Tells whether it has all that a neighbour has, or has had the time to get it. */
  public boolean isSettled() {
    return caughtUp || clock.now() > 2 * context.beaconInterval().toNanos();
  }
}
