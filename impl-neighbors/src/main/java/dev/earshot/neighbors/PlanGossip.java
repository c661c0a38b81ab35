package dev.earshot.neighbors;

import static dev.earshot.neighbors.NodeClock.MILLI;

import dev.earshot.neighbors.Parcels.Part;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Brings every plan to every node. A new plan is flooded, but not by a node that hears it from
 * enough others first. The beacon carries the book's digest in 4 bytes, or nothing while the book
 * is empty; a node that sees a strange digest asks for what it lacks. That mends losses, and
 * carries plans to newcomers and across partitions.
 */
final class PlanGossip {
  /** The copies after which a node leaves the relaying to others. */
  private static final int ENOUGH_COPIES = 3;

  private static final long RELAY_JITTER = 80 * MILLI;

  /** How long a flood under way gets to explain a strange digest. */
  private static final long FLOOD_TIME = 300 * MILLI;

  private final Context context;
  private final NodeClock clock;
  private final PlanBook book;
  private final PlanExchange exchange;
  private final Consumer<Plan> learned;

  /** The copies heard of each plan that waits to be relayed. */
  private final Map<Long, Integer> copies = new HashMap<>();

  /** The book's latest digests. A neighbour that shows one is behind, and has nothing to give. */
  private final int[] digests = new int[16];

  private int changes;
  private boolean checking;
  private long nextAsk;
  private boolean caughtUp;

  PlanGossip(
      Context context,
      NodeClock clock,
      PlanBook book,
      PlanExchange exchange,
      Consumer<Plan> learned) {
    this.context = context;
    this.clock = clock;
    this.book = book;
    this.exchange = exchange;
    this.learned = learned;
  }

  /** Sends a plan that has entered the book, unless a newer one replaces it in the meantime. */
  void spread(Plan plan) {
    digests[changes++ & (digests.length - 1)] = book.digest();
    copies.put(plan.stamp, 1);
    context.after(
        context.random().nextLong(RELAY_JITTER),
        () -> {
          Integer heard = copies.remove(plan.stamp);
          if (heard != null
              && heard < ENOUGH_COPIES
              && book.withStamp(plan.stamp) != null
              && !context.links().isEmpty()) {
            exchange.send(PlanExchange.PLAN, plan);
          }
        });
  }

  void onFrame(ByteBuffer frame) {
    switch (Wire.getByte(frame)) {
      case PlanExchange.PLAN -> onPart(Part.read(frame));
      case PlanExchange.ASK -> exchange.answer(frame);
      default -> throw new MalformedFrameException("unknown type");
    }
  }

  private void onPart(Part part) {
    if (part.piece().index() == 0) {
      copies.computeIfPresent(part.label(), (stamp, heard) -> heard + 1);
    }
    Plan plan = exchange.receive(part);
    if (plan != null) {
      spread(plan);
      learned.accept(plan);
    }
  }

  void writeBeacon(ByteBuffer out) {
    if (book.size() > 0) {
      out.putInt(book.digest());
    }
  }

  void onBeacon(Link from, ByteBuffer part) {
    int theirs = part.getInt();
    if (isFamiliar(theirs)) {
      caughtUp = true;
    } else if (!checking && clock.now() >= nextAsk) {
      checking = true;
      context.after(FLOOD_TIME, () -> check(from, theirs));
    }
  }

  private void check(Link link, int theirs) {
    checking = false;
    if (!isFamiliar(theirs)) {
      nextAsk = clock.now() + context.beaconInterval().toNanos();
      exchange.ask(link);
    }
  }

  private boolean isFamiliar(int digest) {
    return digest == book.digest() || Arrays.stream(digests).anyMatch(own -> own == digest);
  }

  /** Tells whether it has all that a neighbour has, or has had the time to get it. */
  boolean isSettled() {
    return caughtUp || clock.now() > 2 * context.beaconInterval().toNanos();
  }
}
