package dev.earshot.lookup;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.Wire;
import dev.earshot.lookupbase.channel.Channels;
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
 * as its root. By their {@link Notice}s the nodes join the greatest round, take the parent with the
 * cheapest way to the root, and count their subtrees. The rest goes along the tree:
 *
 * <pre>
 * NUMBER = round's tag, first, size, ring    down, once the root's count has stood for a while
 * READY  = round's tag                       up, from a subtree that has sent its copies
 * OPEN   = round's tag                       down, when the whole tree is ready
 * </pre>
 *
 * <p>Copies travel along the tree too, and channels keep order, so they all arrive ahead of OPEN. A
 * node is ready only if each of its neighbours is numbered, so an open tree has left nobody out.
 */
final class Tree {
  /** Notices that come within this time are answered together. */
  private static final long GATHER = MILLISECONDS.toNanos(20);

  /** How long the root's count must stand. It doubles for as long as trees break young. */
  private static final long SHORTEST_CALM = MILLISECONDS.toNanos(250);

  private static final long LONGEST_CALM = SECONDS.toNanos(8);
  private static final long YOUNG = SECONDS.toNanos(30);

  /** A round that has not opened in this time is given up. */
  private static final long PATIENCE = MINUTES.toNanos(5);

  final Notices notices;
  private final Context context;
  private final Channels channels;
  private final Layout layout;
  private final Consumer<Seat> onSeated;
  private final Alarm stepper;
  private final Alarm numberer;
  private final Context.Counter builds;
  private final Set<Link> unready = new HashSet<>();
  private Round round;
  private long joinedAt;
  private @Nullable Link parent;
  private int cost;
  private int size;
  private @Nullable Seat seat;
  private long seatedAt;
  private long calm = SHORTEST_CALM;
  private boolean reported;

  /** This node's number while the tree is open, else -1. */
  private volatile int openNumber = -1;

  Tree(Context context, Channels channels, Layout layout, Consumer<Seat> onSeated) {
    this.context = context;
    this.channels = channels;
    this.layout = layout;
    this.onSeated = onSeated;
    notices = new Notices(context, channels);
    stepper = new Alarm(context, this::step);
    numberer = new Alarm(context, () -> takeSeat(new Interval(0, size, size)));
    builds = context.counter("lookup.tree.builds");
    context.gauge("lookup.tree.number", () -> openNumber);
    round = new Round(0, context.self().run());
    joinedAt = context.nanos();
  }

  /** Returns this node's seat, from when it is numbered until the round ends. */
  @Nullable Seat seat() {
    return seat;
  }

  /** Tells whether every copy is in place, as far as this node can know. */
  boolean isSound() {
    return openNumber >= 0 && allAreNumbered();
  }

  /** Has the node look at its neighbours again. */
  void stepSoon() {
    if (!stepper.isSet()) {
      stepper.within(context.random().nextLong(GATHER / 2, GATHER));
    }
  }

  /** Begins a round. */
  void rebuild() {
    join(new Round(greatestRound().count() + 1, context.self().run()));
  }

  void onLinkDown(Link link) {
    onMessagesLost(link);
    notices.forget(link);
    stepSoon();
  }

  void onMessagesLost(Link link) {
    if (link.equals(parent) || (seat != null && seat.isBranch(link))) {
      rebuild();
    }
  }

  void onBeaconInterval() {
    if (openNumber < 0 && context.nanos() - joinedAt > PATIENCE) {
      rebuild();
    }
  }

  void onMessage(Link from, int type, ByteBuffer body) {
    if (type == Types.NOTICE) {
      notices.onMessage(from, body, this::check);
      stepSoon();
    } else if (body.getInt() == round.tag()) {
      switch (type) {
        case Types.NUMBER -> onNumber(from, Interval.readSubtree(body));
        case Types.READY -> {
          Wire.require(unready.remove(from), "ready, but not a child");
          reportIfReady();
        }
        default -> {
          Wire.require(reported && from.equals(parent), "open out of turn");
          open();
        }
      }
    }
  }

  private void check(Notice notice) {
    long self = context.self().run();
    if (notice.round().equals(round)) {
      Wire.require(notice.parent() != self || notice.cost() > cost, "loop in the tree");
      Interval theirs = notice.subtree();
      Wire.require(
          seat == null || theirs == null || theirs.ring() == seat.subtree().ring(),
          "impossible interval");
    } else if (notice.round().compareTo(round) > 0) {
      Wire.require(notice.parent() != self && notice.round().root() != self, "loop in the tree");
    }
    layout.check(notice);
  }

  private void step() {
    Round greatest = greatestRound();
    if (context.links().stream().anyMatch(link -> isLeftOut(link, greatest))) {
      rebuild();
    } else if (!greatest.equals(round)) {
      join(greatest);
    }
    if (seat == null) {
      grow();
    }
    reportIfReady();
    notices.say(
        new Notice(
            seat == null || !allAreNumbered(),
            round,
            cost,
            parent == null ? context.self().run() : parent.run(),
            size,
            seat == null ? null : seat.subtree(),
            layout.card(seat, notices)));
  }

  /** Tells whether the greatest round was numbered without this node, or without the neighbour. */
  private boolean isLeftOut(Link link, Round greatest) {
    Notice notice = notices.of(link);
    if (notice == null) {
      return false;
    }
    if (!greatest.equals(round)) {
      return notice.round().equals(greatest) && notice.subtree() != null;
    }
    return seat != null
        && (!notice.round().equals(round) || (isChild(notice) && !seat.isBranch(link)));
  }

  private Round greatestRound() {
    Round greatest = round;
    for (Link link : context.links()) {
      Notice notice = notices.of(link);
      if (notice != null && notice.round().compareTo(greatest) > 0) {
        greatest = notice.round();
      }
    }
    return greatest;
  }

  private void join(Round next) {
    if (seat != null) {
      calm = context.nanos() - seatedAt < YOUNG ? Math.min(LONGEST_CALM, 2 * calm) : SHORTEST_CALM;
    }
    round = next;
    joinedAt = context.nanos();
    parent = null;
    cost = next.root() == context.self().run() ? 0 : Notice.MAX_COST;
    size = 0;
    seat = null;
    reported = false;
    openNumber = -1;
    unready.clear();
    numberer.cancel();
    stepSoon();
  }

  /** Within a round a node's cost only falls, so parents never form a loop. */
  private void grow() {
    boolean heardAll = true;
    for (Link link : context.links()) {
      int through = notices.costThrough(link, round);
      heardAll &= through != Integer.MAX_VALUE;
      if (through < cost) {
        cost = through;
        parent = link;
      }
    }
    int counted = heardAll ? count() : 0;
    if (counted != size) {
      size = counted;
      numberer.cancel();
      if (cost == 0 && size > 0) {
        numberer.within(calm);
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
      Notice notice = notices.of(link);
      if (notice != null && isChild(notice)) {
        sizes.put(link, notice.size());
      }
    }
    return sizes;
  }

  private boolean isChild(Notice notice) {
    return notice.round().equals(round) && notice.parent() == context.self().run();
  }

  private void onNumber(Link from, Interval subtree) {
    Wire.require(subtree.first() > 0, "impossible interval");
    if (seat == null && from.equals(parent)) {
      takeSeat(subtree);
    } else {
      // The sender counted this node as its child, and the count was out of date.
      rebuild();
    }
  }

  private void takeSeat(Interval subtree) {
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
      channels.send(child.getKey(), theirs.write(round.message(Types.NUMBER)).toBuffer());
    }
    Seat taken = new Seat(round, subtree, parent, children);
    seat = taken;
    seatedAt = context.nanos();
    size = subtree.size();
    unready.addAll(children.keySet());
    builds.increment();
    layout.onSeated(taken, notices);
    onSeated.accept(taken);
    stepSoon();
  }

  private boolean allAreNumbered() {
    for (Link link : context.links()) {
      Notice notice = notices.of(link);
      if (notice == null || notice.subtree() == null || !notice.round().equals(round)) {
        return false;
      }
    }
    return true;
  }

  private void reportIfReady() {
    if (seat != null && !reported && unready.isEmpty() && allAreNumbered()) {
      reported = true;
      if (parent == null) {
        open();
      } else {
        channels.send(parent, round.message(Types.READY).toBuffer());
      }
    }
  }

  private void open() {
    if (seat != null && openNumber < 0) {
      openNumber = seat.subtree().first();
      for (Link child : seat.children().keySet()) {
        channels.send(child, round.message(Types.OPEN).toBuffer());
      }
    }
  }
}
