package dev.earshot.lookup;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each neighbour's latest advert, and multicasts this node's. A node that is waiting repeats
 * its advert with back-off, and neighbours that are not waiting answer with theirs. So a finished
 * tree sends nothing.
 */
public final class TreeAdverts {
  private static final long FIRST_REPEAT_NANOS = MILLISECONDS.toNanos(100);
  private static final long MAX_REPEAT_NANOS = SECONDS.toNanos(4);
  private static final int MAX_REPEAT_ROUNDS = 32;

  /**
   * A link's cost is fixed for a round, so that a changing estimate of loss does not reshape the
   * tree.
   */
  private record Heard(long serial, TreeAdvert advert, int linkCost) {}

  private final Context context;
  private final Channels channels;
  private final Map<Link, Heard> heard = new HashMap<>();
  private final SendAlarm sendTimer;
  private @Nullable TreeAdvert own;
  private long serial;
  private int repeats;

  TreeAdverts(Context context, Channels channels) {
    this.context = context;
    this.channels = channels;
    sendTimer = new SendAlarm(context, Priority.NORMAL, this::send);
  }

  public @Nullable TreeAdvert of(Link link) {
    Heard last = heard.get(link);
    return last == null ? null : last.advert();
  }

  /** Returns the cost of the way to the root through the neighbour, if it is in that round. */
  int costThrough(Link link, Round round) {
    Heard last = heard.get(link);
    return last == null || !last.advert().round().equals(round)
        ? Integer.MAX_VALUE
        : last.advert().cost() + last.linkCost();
  }

  /** Stores a neighbour's advert, unless the check throws or a later one has come already. */
  void onMessage(Link from, int type, ByteBuffer body, Consumer<TreeAdvert> check) {
    long theirs = Wire.getVarlong(body);
    TreeAdvert advert = TreeAdvert.read(body, from.run(), type == MessageTypes.MENDING_ADVERT);
    Heard last = heard.get(from);
    if (last != null && theirs < last.serial()) {
      return;
    }
    check.accept(advert);
    boolean sameRound = last != null && last.advert().round().equals(advert.round());
    int linkCost = last != null && sameRound ? last.linkCost() : LinkCost.cost(from);
    heard.put(from, new Heard(theirs, advert, linkCost));
    if (advert.waiting() && own != null && !own.waiting()) {
      sendTimer.within(context.random().nextLong(FIRST_REPEAT_NANOS / 2, FIRST_REPEAT_NANOS));
    }
  }

  /** Returns the latest advert of each neighbour that has sent one, oldest link first. */
  Stream<TreeAdvert> all() {
    return context.links().stream().map(this::of).filter(Objects::nonNull);
  }

  /** Tells whether every neighbour has a position in the round, and a way to its root. */
  boolean areSettledIn(Round round) {
    for (Link link : context.links()) {
      TreeAdvert advert = of(link);
      if (advert == null || !advert.isSettledIn(round)) {
        return false;
      }
    }
    return true;
  }

  /** Returns the adverts of the neighbours that name this node as their parent in the round. */
  Map<Link, TreeAdvert> childrenIn(Round round) {
    Map<Link, TreeAdvert> children = new LinkedHashMap<>();
    for (Link link : context.links()) {
      TreeAdvert advert = of(link);
      if (advert != null
          && advert.round().equals(round)
          && advert.parent() == context.self().run()) {
        children.put(link, advert);
      }
    }
    return children;
  }

  void forget(Link link) {
    heard.remove(link);
  }

  /** Sets this node's advert, and multicasts it if it has changed. */
  void advertise(TreeAdvert advert) {
    if (!advert.equals(own)) {
      own = advert;
      serial++;
      repeats = 0;
      sendTimer.within(0);
    }
  }

  private void send() {
    sendTimer.cancel();
    if (own == null || context.links().isEmpty()) {
      return;
    }
    channels.multicast(own.toMessage(serial).toBuffer());
    if (own.waiting()) {
      // The back-off is gentler on a lossy link, where most repeats do not arrive.
      double loss = context.links().stream().mapToDouble(Link::loss).max().orElse(0);
      double slowing = Math.pow(1.5, repeats++ * Math.max(0.1, 1 - loss));
      sendTimer.within(
          Math.min(MAX_REPEAT_NANOS, (long) (FIRST_REPEAT_NANOS * slowing))
              + (long) (Math.min(MAX_REPEAT_ROUNDS, 2 * slowing) * context.roundNanos()));
    }
  }
}
