package dev.earshot.lookup;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;

import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Builds a spanning tree, numbers it depth first, and knows whether it can be relied on.
 *
 * <p>A node that loses a link of the tree, or meets a node from outside it, leaves that to a {@link
 * TreeRepair} where it can. Otherwise it begins a {@link Round} as its root. By their {@link
 * TreeAdvert}s the nodes join the greatest round, take the parent with the cheapest way to the
 * root, and count their subtrees. The rest goes along the tree:
 *
 * <pre>
 * NUMBER = round's tag, first, size, ring, [1 if it mends]    down, after the root's hold-down
 * READY  = round's tag       up, from a subtree that has sent its copies
 * OPEN   = round's tag       down, when the whole tree is ready
 * </pre>
 *
 * <p>Copies travel along the tree too, and channels keep order, so they all arrive ahead of OPEN. A
 * node is ready only if each of its neighbours is numbered, so an open tree has left nobody out.
 */
final class SpanningTree implements TreeRepair.Tree {
  /** Adverts that come within this time are answered together. */
  private static final long COALESCE_NANOS = MILLISECONDS.toNanos(20);

  /** A round that has not opened in this time is given up. */
  private static final long ROUND_TIMEOUT_NANOS = MINUTES.toNanos(5);

  /** On a slow channel it also gets so many turns, or each round would end before it opened. */
  private static final int ROUND_TIMEOUT_TURNS = 4_096;

  /** A neighbour that should join as a guest gets so many beacon intervals, and turns, for it. */
  private static final int GUEST_TIMEOUT_INTERVALS = 30;

  private static final int GUEST_TIMEOUT_TURNS = 256;

  final TreeAdverts adverts;
  private final Context context;
  private final Channels channels;
  private final Placement placement;
  private final OfferCopies copies;
  private final Alarm updateTimer;
  private final TreeGrowth growth;
  private final LostBranches lostBranches;
  private final Context.Counter builds;
  private final Set<Link> unready = new HashSet<>();
  private Round round;
  private long highestCount;
  private boolean rebuildDue;
  private long joinedAt;
  private long notAwaitingAt;
  private @Nullable TreeRepair repair;
  private @Nullable TreePosition position;
  private long numberedAt;
  private boolean reportedReady;

  /** This node's number while the tree is open, else -1. */
  private volatile int openNumber = -1;

  SpanningTree(Context context, Channels channels, Placement placement, OfferCopies copies) {
    this.context = context;
    this.channels = channels;
    this.placement = placement;
    this.copies = copies;
    adverts = new TreeAdverts(context, channels);
    updateTimer = new Alarm(context, this::update);
    growth = new TreeGrowth(context, adverts, this::numberAsRoot);
    lostBranches = new LostBranches(context, channels);
    builds = context.counter("lookup.tree.builds");
    // Shown from the start, though only a repair counts.
    context.counter("lookup.tree.repairs");
    context.gauge("lookup.tree.number", () -> openNumber);
    round = new Round(0, context.self().run());
    joinedAt = context.nanos();
    notAwaitingAt = joinedAt;
  }

  /** Returns this node's position, from when it is numbered until the round ends. */
  @Nullable TreePosition position() {
    return position;
  }

  /** Tells whether every copy is in place, as far as this node can know. */
  boolean isComplete() {
    return openNumber >= 0 && !rebuildDue && isSettled();
  }

  @Override
  public void updateSoon() {
    if (!updateTimer.isSet()) {
      updateTimer.within(context.random().nextLong(COALESCE_NANOS / 2, COALESCE_NANOS));
    }
  }

  @Override
  public void rebuildSoon() {
    rebuildDue = true;
    updateSoon();
  }

  @Override
  public void rejoin() {
    becomeGuest(round, Objects.requireNonNull(position).ring());
  }

  void onChangeFrom(int member) {
    if (repair != null) {
      repair.onChangeFrom(member);
    }
  }

  void onLinkUp(Link link) {
    lostBranches.onLinkUp(link);
    updateSoon();
  }

  void onLinkDown(Link link, Link.End end) {
    if (isBranch(link) && repair != null && canMend()) {
      lostBranches.add(link, round);
      repair.onBranchDown(link, end);
    } else if (isBranch(link)) {
      rebuild();
    }
    adverts.forget(link);
    updateSoon();
  }

  void onMessagesLost(Link link) {
    if (repair != null && canMend()) {
      repair.cut(link);
    } else if (isBranch(link)) {
      rebuild();
    }
  }

  void onBeaconInterval() {
    long now = context.nanos();
    long turn = context.roundNanos();
    if (adverts.all().noneMatch(this::isAwaited)) {
      notAwaitingAt = now;
    }
    long guestTimeout =
        GUEST_TIMEOUT_INTERVALS * context.beaconInterval().toNanos() + GUEST_TIMEOUT_TURNS * turn;
    if (now - notAwaitingAt > guestTimeout
        || (openNumber < 0 && now - joinedAt > ROUND_TIMEOUT_NANOS + ROUND_TIMEOUT_TURNS * turn)) {
      rebuild();
    } else if (repair != null) {
      repair.onBeaconInterval();
    }
  }

  void onAdvert(Link from, int type, ByteBuffer body) {
    adverts.onMessage(from, type, body, this::check);
    updateSoon();
  }

  void onMessage(Link from, int type, ByteBuffer body) {
    if (body.getInt() != round.tag()) {
      return;
    }
    switch (type) {
      case MessageTypes.NUMBER -> onNumber(from, Interval.readSubtree(body), body.hasRemaining());
      case MessageTypes.READY -> {
        Wire.require(unready.remove(from), "ready, but not a child");
        reportIfReady();
      }
      case MessageTypes.OPEN -> {
        Wire.require(reportedReady && from.equals(growth.parent), "open out of turn");
        open();
      }
      case MessageTypes.DEPARTED -> {
        if (repair != null) {
          repair.departures.onMessage(from, body);
        }
      }
      default -> {
        if (repair != null && canMend()) {
          repair.onMessage(from, type, body);
        } else {
          rebuild();
        }
      }
    }
  }

  private void check(TreeAdvert advert) {
    long self = context.self().run();
    if (advert.round().equals(round)) {
      // A repair changes parents and costs, and checks them itself.
      boolean isChild = advert.parent() == self && (repair == null || advert.ring() == 0);
      Wire.require(!isChild || advert.cost() > growth.cost, "loop in the tree");
      Wire.require(
          position == null || advert.ring() == 0 || advert.ring() == position.ring(),
          "impossible interval");
    } else if (advert.round().compareTo(round) > 0 && advert.round().count() > highestCount) {
      Wire.require(advert.parent() != self && advert.round().root() != self, "loop in the tree");
    }
    placement.check(advert);
  }

  private void update() {
    joinLargerTree();
    Round greatest = greatestRound();
    if (rebuildDue || isLeftOut(greatest)) {
      rebuild();
    } else if (!greatest.equals(round)) {
      join(greatest);
    }
    if (position == null) {
      growth.update(round);
    } else if (repair != null) {
      repair.update();
    }
    reportIfReady();
    adverts.advertise(advert(placement.hints(position, adverts)));
  }

  private TreeAdvert advert(List<Integer> hints) {
    return position == null
        ? growth.advert(round, hints)
        : position.advert(context.self().run(), !isSettled(), hints);
  }

  private void joinLargerTree() {
    TreeAdvert own = advert(List.of());
    adverts
        .all()
        .filter(other -> other.mending() != null && own.yieldsTo(other.ring()))
        .filter(other -> !other.round().equals(round))
        .filter(other -> other.round().root() != context.self().run() && !growth.hasOldNeighbor())
        .findFirst()
        .ifPresent(host -> becomeGuest(host.round(), host.ring()));
  }

  private void becomeGuest(Round host, int ring) {
    if (repair != null) {
      repair.leave();
    }
    join(host);
    TreePosition guest =
        new TreePosition(host, ring, context.random().nextInt(Limits.NODES, Members.MAX_MEMBER));
    position = guest;
    numberedAt = context.nanos();
    reportedReady = true;
    open();
    Objects.requireNonNull(repair).update();
    placement.onPlaced(guest, adverts);
    copies.onPlaced(guest);
  }

  /** Tells whether the greatest round has left this node or a neighbour out, beyond repair. */
  private boolean isLeftOut(Round greatest) {
    if (!greatest.equals(round)) {
      // A first round may yet yield to this node's, whose branches would then be out of date.
      return (position != null && greatest.count() == 0 && position.mends())
          || adverts.all().anyMatch(other -> other.round().equals(greatest) && other.ring() > 0);
    }
    TreePosition placed = position;
    if (placed == null) {
      return false;
    }
    return (placed.mends() && growth.hasOldNeighbor())
        || (!placed.isAttached() && !canMend())
        || (placed.ring() > 1 && context.links().isEmpty())
        || adverts.all().anyMatch(other -> !other.round().equals(round) && !isAwaited(other))
        || adverts.childrenIn(round).entrySet().stream()
            .anyMatch(
                child ->
                    !placed.isBranch(child.getKey())
                        && (repair == null || child.getValue().ring() == 0));
  }

  /** Tells whether the neighbour is outside this node's tree, and will join it as a guest. */
  private boolean isAwaited(TreeAdvert advert) {
    return position != null
        && canMend()
        && !advert.round().equals(round)
        && advert.yieldsTo(position.ring());
  }

  private boolean canMend() {
    return repair != null && !copies.skipsAll();
  }

  private boolean isBranch(Link link) {
    return position == null ? link.equals(growth.parent) : position.isBranch(link);
  }

  private boolean isSettled() {
    return position != null && position.isAttached() && adverts.areSettledIn(round);
  }

  private Round greatestRound() {
    Stream<Round> heard = adverts.all().filter(other -> !isAwaited(other)).map(TreeAdvert::round);
    return heard.reduce(round, BinaryOperator.maxBy(Comparator.naturalOrder()));
  }

  private void rebuild() {
    long heard = adverts.all().mapToLong(advert -> advert.round().count()).max().orElse(0);
    join(new Round(Math.max(heard, highestCount) + 1, context.self().run()));
  }

  private void join(Round next) {
    if (position != null) {
      growth.onTreeBroken(context.nanos() - numberedAt);
    }
    round = next;
    highestCount = Math.max(highestCount, next.count());
    rebuildDue = false;
    joinedAt = context.nanos();
    notAwaitingAt = joinedAt;
    growth.restart(next);
    position = null;
    repair = null;
    reportedReady = false;
    openNumber = -1;
    unready.clear();
    updateSoon();
  }

  private void numberAsRoot() {
    takePosition(new Interval(0, growth.size, growth.size), growth.allCanMend(round));
  }

  private void onNumber(Link from, Interval subtree, boolean mends) {
    Wire.require(subtree.first() > 0, "impossible interval");
    if (position == null && from.equals(growth.parent)) {
      takePosition(subtree, mends);
    } else {
      // The sender counted this node as its child, and the count was out of date.
      rebuild();
    }
  }

  private void takePosition(Interval subtree, boolean mends) {
    if (growth.count(round) != subtree.size() || (mends && !growth.allCanMend(round))) {
      rebuild();
      return;
    }
    TreePosition taken = new TreePosition(round, subtree, mends, growth.parent, growth.cost);
    int next = subtree.first() + 1;
    for (Map.Entry<Link, TreeAdvert> child : adverts.childrenIn(round).entrySet()) {
      Interval theirs = new Interval(next, child.getValue().size(), subtree.ring());
      taken.children.put(child.getKey(), new TreePosition.Child(next, Members.of(theirs)));
      next += theirs.size();
      MessageWriter number = theirs.write(round.message(MessageTypes.NUMBER));
      channels.send(child.getKey(), (mends ? number.varint(1) : number).toBuffer());
    }
    position = taken;
    numberedAt = context.nanos();
    unready.addAll(taken.children.keySet());
    builds.increment();
    placement.onPlaced(taken, adverts);
    copies.onPlaced(taken);
    updateSoon();
  }

  private void reportIfReady() {
    if (!reportedReady && unready.isEmpty() && isSettled()) {
      reportedReady = true;
      if (growth.parent == null) {
        open();
      } else {
        channels.send(growth.parent, round.message(MessageTypes.READY).toBuffer());
      }
    }
  }

  private void open() {
    if (position != null && openNumber < 0) {
      openNumber = position.member();
      for (Link child : position.children.keySet()) {
        channels.send(child, round.message(MessageTypes.OPEN).toBuffer());
      }
      if (position.mends() && position.ring() >= TreeAdvert.MIN_MENDED_RING) {
        int maxVacancies = placement.maxVacancies(position.ring());
        repair = new TreeRepair(context, channels, adverts, copies, position, maxVacancies, this);
      }
    }
  }
}
