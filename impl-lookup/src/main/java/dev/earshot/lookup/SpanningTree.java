package dev.earshot.lookup;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Builds a spanning tree, numbers it depth first, and knows whether it can be relied on.
 *
 * <p>A node that loses a link of the tree, or meets a node from outside it, begins a {@link Round}
 * as its root. By their {@link TreeAdvert}s the nodes join the greatest round, take the parent with
 * the cheapest way to the root, and count their subtrees. The rest goes along the tree:
 *
 * <pre>
 * NUMBER = round's tag, first, size, ring    down, after the root's hold-down
 * READY  = round's tag                       up, from a subtree that has sent its copies
 * OPEN   = round's tag                       down, when the whole tree is ready
 * </pre>
 *
 * <p>Copies travel along the tree too, and channels keep order, so they all arrive ahead of OPEN. A
 * node is ready only if each of its neighbours is numbered, so an open tree has left nobody out.
 */
final class SpanningTree {
  /** Adverts that come within this time are answered together. */
  private static final long COALESCE_NANOS = MILLISECONDS.toNanos(20);

  /**
   * How long the root's count must stay the same before it numbers the tree. It doubles each time a
   * tree breaks early, so that an unstable network is not renumbered without pause.
   */
  private static final Backoff HOLD_DOWN =
      new Backoff(MILLISECONDS.toNanos(250), SECONDS.toNanos(8));

  /** A tree that lasts this long resets the hold-down. */
  private static final long STABLE_AFTER_NANOS = SECONDS.toNanos(30);

  /** A round that has not opened in this time is given up. */
  private static final long ROUND_TIMEOUT_NANOS = MINUTES.toNanos(5);

  /** On a slow channel it also gets so many turns, or each round would end before it opened. */
  private static final int ROUND_TIMEOUT_TURNS = 4_096;

  final TreeAdverts adverts;
  private final Context context;
  private final Channels channels;
  private final Placement placement;
  private final Consumer<TreePosition> onNumbered;
  private final Alarm updateTimer;
  private final Alarm holdDownTimer;
  private final Context.Counter builds;
  private final Set<Link> unready = new HashSet<>();
  private Round round;
  private long joinedAt;
  private @Nullable Link parent;
  private int cost;
  private int size;
  private @Nullable TreePosition position;
  private long numberedAt;
  private int earlyBreaks;
  private boolean reportedReady;

  /** This node's number while the tree is open, else -1. */
  private volatile int openNumber = -1;

  SpanningTree(
      Context context, Channels channels, Placement placement, Consumer<TreePosition> onNumbered) {
    this.context = context;
    this.channels = channels;
    this.placement = placement;
    this.onNumbered = onNumbered;
    adverts = new TreeAdverts(context, channels);
    updateTimer = new Alarm(context, this::update);
    holdDownTimer = new Alarm(context, () -> takePosition(new Interval(0, size, size)));
    builds = context.counter("lookup.tree.builds");
    context.gauge("lookup.tree.number", () -> openNumber);
    round = new Round(0, context.self().run());
    joinedAt = context.nanos();
  }

  /** Returns this node's position, from when it is numbered until the round ends. */
  @Nullable TreePosition position() {
    return position;
  }

  /** Tells whether every copy is in place, as far as this node can know. */
  boolean isComplete() {
    return openNumber >= 0 && allAreNumbered();
  }

  /** Schedules a new evaluation of the neighbours' adverts. */
  void updateSoon() {
    if (!updateTimer.isSet()) {
      updateTimer.within(context.random().nextLong(COALESCE_NANOS / 2, COALESCE_NANOS));
    }
  }

  /** Begins a round. */
  void rebuild() {
    join(new Round(greatestRound().count() + 1, context.self().run()));
  }

  void onLinkDown(Link link) {
    onMessagesLost(link);
    adverts.forget(link);
    updateSoon();
  }

  void onMessagesLost(Link link) {
    if (link.equals(parent) || (position != null && position.isBranch(link))) {
      rebuild();
    }
  }

  void onBeaconInterval() {
    long timeout = ROUND_TIMEOUT_NANOS + ROUND_TIMEOUT_TURNS * context.roundNanos();
    if (openNumber < 0 && context.nanos() - joinedAt > timeout) {
      rebuild();
    }
  }

  void onMessage(Link from, int type, ByteBuffer body) {
    if (type == MessageTypes.ADVERT) {
      adverts.onMessage(from, body, this::check);
      updateSoon();
    } else if (body.getInt() == round.tag()) {
      switch (type) {
        case MessageTypes.NUMBER -> onNumber(from, Interval.readSubtree(body));
        case MessageTypes.READY -> {
          Wire.require(unready.remove(from), "ready, but not a child");
          reportIfReady();
        }
        default -> {
          Wire.require(reportedReady && from.equals(parent), "open out of turn");
          open();
        }
      }
    }
  }

  private void check(TreeAdvert advert) {
    long self = context.self().run();
    if (advert.round().equals(round)) {
      Wire.require(advert.parent() != self || advert.cost() > cost, "loop in the tree");
      Interval theirs = advert.subtree();
      Wire.require(
          position == null || theirs == null || theirs.ring() == position.subtree().ring(),
          "impossible interval");
    } else if (advert.round().compareTo(round) > 0) {
      Wire.require(advert.parent() != self && advert.round().root() != self, "loop in the tree");
    }
    placement.check(advert);
  }

  private void update() {
    Round greatest = greatestRound();
    if (context.links().stream().anyMatch(link -> isLeftOut(link, greatest))) {
      rebuild();
    } else if (!greatest.equals(round)) {
      join(greatest);
    }
    if (position == null) {
      chooseParent();
    }
    reportIfReady();
    adverts.advertise(
        new TreeAdvert(
            position == null || !allAreNumbered(),
            round,
            cost,
            parent == null ? context.self().run() : parent.run(),
            size,
            position == null ? null : position.subtree(),
            placement.hints(position, adverts)));
  }

  /** Tells whether the greatest round was numbered without this node, or without the neighbour. */
  private boolean isLeftOut(Link link, Round greatest) {
    TreeAdvert advert = adverts.of(link);
    if (advert == null) {
      return false;
    }
    if (!greatest.equals(round)) {
      return advert.round().equals(greatest) && advert.subtree() != null;
    }
    return position != null
        && (!advert.round().equals(round) || (isChild(advert) && !position.isBranch(link)));
  }

  private Round greatestRound() {
    Round greatest = round;
    for (Link link : context.links()) {
      TreeAdvert advert = adverts.of(link);
      if (advert != null && advert.round().compareTo(greatest) > 0) {
        greatest = advert.round();
      }
    }
    return greatest;
  }

  private void join(Round next) {
    if (position != null) {
      earlyBreaks = context.nanos() - numberedAt < STABLE_AFTER_NANOS ? earlyBreaks + 1 : 0;
    }
    round = next;
    joinedAt = context.nanos();
    parent = null;
    cost = next.root() == context.self().run() ? 0 : TreeAdvert.MAX_COST;
    size = 0;
    position = null;
    reportedReady = false;
    openNumber = -1;
    unready.clear();
    holdDownTimer.cancel();
    updateSoon();
  }

  /** Within a round a node's cost only falls, so parents never form a loop. */
  private void chooseParent() {
    boolean heardAll = true;
    for (Link link : context.links()) {
      int through = adverts.costThrough(link, round);
      heardAll &= through != Integer.MAX_VALUE;
      if (through < cost) {
        cost = through;
        parent = link;
      }
    }
    int counted = heardAll ? count() : 0;
    if (counted != size) {
      size = counted;
      holdDownTimer.cancel();
      if (cost == 0 && size > 0) {
        holdDownTimer.within(4 * context.roundNanos() + HOLD_DOWN.delayNanos(earlyBreaks));
      }
    }
  }

  /** Returns the size of the subtree, or 0 if it is unknown or past the limit of a network. */
  private int count() {
    Collection<Integer> sizes = childSizes().values();
    int sum = 1 + sizes.stream().mapToInt(Integer::intValue).sum();
    return sizes.contains(0) || sum > Limits.NODES ? 0 : sum;
  }

  private Map<Link, Integer> childSizes() {
    Map<Link, Integer> sizes = new LinkedHashMap<>();
    for (Link link : context.links()) {
      TreeAdvert advert = adverts.of(link);
      if (advert != null && isChild(advert)) {
        sizes.put(link, advert.size());
      }
    }
    return sizes;
  }

  private boolean isChild(TreeAdvert advert) {
    return advert.round().equals(round) && advert.parent() == context.self().run();
  }

  private void onNumber(Link from, Interval subtree) {
    Wire.require(subtree.first() > 0, "impossible interval");
    if (position == null && from.equals(parent)) {
      takePosition(subtree);
    } else {
      // The sender counted this node as its child, and the count was out of date.
      rebuild();
    }
  }

  private void takePosition(Interval subtree) {
    if (count() != subtree.size()) {
      rebuild();
      return;
    }
    Map<Link, Interval> children = new LinkedHashMap<>();
    int next = subtree.first() + 1;
    for (Map.Entry<Link, Integer> child : childSizes().entrySet()) {
      Interval theirs = new Interval(next, child.getValue(), subtree.ring());
      next += theirs.size();
      children.put(child.getKey(), theirs);
      channels.send(child.getKey(), theirs.write(round.message(MessageTypes.NUMBER)).toBuffer());
    }
    TreePosition taken = new TreePosition(round, subtree, parent, children);
    position = taken;
    numberedAt = context.nanos();
    size = subtree.size();
    unready.addAll(children.keySet());
    builds.increment();
    placement.onNumbered(taken, adverts);
    onNumbered.accept(taken);
    updateSoon();
  }

  private boolean allAreNumbered() {
    for (Link link : context.links()) {
      TreeAdvert advert = adverts.of(link);
      if (advert == null || advert.subtree() == null || !advert.round().equals(round)) {
        return false;
      }
    }
    return true;
  }

  private void reportIfReady() {
    if (position != null && !reportedReady && unready.isEmpty() && allAreNumbered()) {
      reportedReady = true;
      if (parent == null) {
        open();
      } else {
        channels.send(parent, round.message(MessageTypes.READY).toBuffer());
      }
    }
  }

  private void open() {
    if (position != null && openNumber < 0) {
      openNumber = position.subtree().first();
      for (Link child : position.children().keySet()) {
        channels.send(child, round.message(MessageTypes.OPEN).toBuffer());
      }
    }
  }
}
