package dev.earshot.lookup;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.lookup.TreePosition.Child;
import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps an open tree together as nodes and links come and go, without a new numbering.
 *
 * <p>A node that loses its parent takes its subtree to a neighbour of lower rank. If it has none,
 * it detaches: it lets its children go, which do the same, and then takes any attached neighbour
 * and a new rank. A rank so rises only in a node without children, and parents never form a loop.
 *
 * <pre>
 * MEMBERS = round's tag, cost, own number, ranges    up: who is in the subtree now
 * DETACH  = round's tag                              this link is no branch any more
 * GOODBYE = round's tag, number                      up: that node has closed
 * </pre>
 *
 * <p>The first MEMBERS makes its sender a child. A parent refuses by DETACH, which the child
 * returns, so that both agree whatever crossed on the link.
 */
final class TreeRepair {
  /** Long enough for the nodes that were below this one to find parents or to detach. */
  private static final Backoff HOLD_DOWN =
      new Backoff(MILLISECONDS.toNanos(150), MILLISECONDS.toNanos(1_200));

  /** After so many parents in quick succession, a node detaches rather than try another. */
  private static final int MAX_QUICK_MOVES = 3;

  /** After so many, it takes itself to be cut off from the root. */
  private static final int MAX_MOVES = 8;

  private static final int PATIENCE_INTERVALS = 2;
  private static final int PATIENCE_ROUNDS = 64;

  /** What a repair needs of the tree. */
  interface Tree {
    /** Begins a round once the work at hand, which uses the position, is done. */
    void rebuildSoon();

    /** Schedules a new evaluation of the neighbours' adverts. */
    void updateSoon();

    /** Gives up this node's number, and joins the same round as a guest. */
    void rejoin();
  }

  final Departures departures;
  private final Context context;
  private final Channels channels;
  private final TreeAdverts adverts;
  private final OfferCopies copies;
  private final TreePosition position;
  private final Tree tree;
  private final Alarm holdDownTimer;
  private final Context.Counter repairs;
  private final @Nullable Census census;
  private final Set<Integer> goodbyes = new LinkedHashSet<>();
  private @Nullable Link lastParent;
  private @Nullable Members reported;
  private boolean membersChanged;
  private long movedAt;
  private int moves;

  TreeRepair(
      Context context,
      Channels channels,
      TreeAdverts adverts,
      OfferCopies copies,
      TreePosition position,
      int maxVacancies,
      Tree tree) {
    this.context = context;
    this.channels = channels;
    this.adverts = adverts;
    this.copies = copies;
    this.position = position;
    this.tree = tree;
    departures = new Departures(context, channels, position, this::onDepartures);
    holdDownTimer = new Alarm(context, tree::updateSoon);
    repairs = context.counter("lookup.tree.repairs");
    census = position.isRoot() ? new Census(context, position, maxVacancies) : null;
    movedAt = context.nanos();
  }

  /** Looks for a parent if there is none, and tells it what has changed. */
  void update() {
    if (!position.isAttached()) {
      findParent();
    }
    if (census != null) {
      if (membersChanged) {
        census.onMembers(position.members());
      }
      membersChanged = false;
      departOrRebuild(census, List.copyOf(goodbyes));
      goodbyes.clear();
    } else if (position.parent != null) {
      report(position.parent);
    }
  }

  /** Called for each change of offers, since its origin may be gone before it is reported. */
  void onChangeFrom(int member) {
    if (census != null) {
      census.expect(member);
    }
  }

  void onBranchDown(Link link, Link.End end) {
    boolean toRoot = link.run() == position.round().root();
    if (toRoot || context.nanos() - link.lastHeardNanos() > ChangeLog.replayNanos(context) / 2) {
      tree.rebuildSoon();
      return;
    }
    Child child = position.children.get(link);
    if (child != null && end == Link.End.GOODBYE) {
      goodbyes.add(child.member());
    }
    drop(link);
  }

  void onBeaconInterval() {
    departures.onBeaconInterval();
    if (census != null) {
      departOrRebuild(census, census.overdue());
    } else if (!position.isAttached() && context.nanos() - movedAt > patienceNanos()) {
      tree.rebuildSoon();
    }
  }

  void onMessage(Link from, int type, ByteBuffer body) {
    switch (type) {
      case MessageTypes.MEMBERS -> onMembers(from, body);
      case MessageTypes.GOODBYE -> {
        int member = Wire.getVarint(body, Members.MAX_MEMBER);
        Wire.require(member > 0, "impossible members");
        if (position.children.containsKey(from) && goodbyes.size() < position.ring()) {
          goodbyes.add(member);
          tree.updateSoon();
        }
      }
      default -> {
        if (from.equals(position.parent)) {
          sendDetach(from);
        }
        drop(from);
      }
    }
  }

  private void onMembers(Link from, ByteBuffer body) {
    int cost = Wire.getVarint(body, TreeAdvert.MAX_COST - 1);
    int member = Wire.getVarint(body, Members.MAX_MEMBER);
    Members behind = Members.read(body, 2 * position.ring());
    Wire.require(behind.contains(member) && !behind.contains(0), "impossible members");
    // Two nodes may choose each other at once, by adverts that are out of date.
    if (from.equals(position.parent)
        || !isLower(position.cost, context.self().run(), cost, from.run())) {
      cut(from);
      return;
    }
    Child before = position.children.put(from, new Child(member, behind));
    departures.onMembers(from, before == null);
    membersChanged = true;
    tree.updateSoon();
    if (behind.stream()
        .anyMatch(n -> n < position.ring() && (before == null || !before.behind().contains(n)))) {
      copies.replay(position, from);
    }
  }

  /** Ends whatever branch the link is, at both ends. */
  void cut(Link link) {
    sendDetach(link);
    drop(link);
  }

  private void drop(Link link) {
    if (link.equals(position.parent)) {
      position.parent = null;
      lastParent = link;
      moves = context.nanos() - movedAt < patienceNanos() ? moves + 1 : 0;
      movedAt = context.nanos();
    }
    membersChanged |= position.children.remove(link) != null;
    copies.onBranchEnded(link);
    tree.updateSoon();
  }

  private void findParent() {
    if (moves > MAX_MOVES) {
      tree.rebuildSoon();
    } else if (position.cost < TreeAdvert.MAX_COST) {
      cheapest(attachedNeighbors().filter(this::canTakeSubtree))
          .ifPresentOrElse(this::attach, this::detach);
    } else if (!holdDownTimer.isSet()) {
      cheapest(attachedNeighbors())
          .ifPresent(
              link -> {
                position.cost = costThrough(link);
                attach(link);
              });
    }
  }

  private Stream<Link> attachedNeighbors() {
    return context.links().stream()
        .filter(link -> costThrough(link) < TreeAdvert.MAX_COST && advertOf(link).ring() > 0);
  }

  private boolean canTakeSubtree(Link link) {
    return moves < MAX_QUICK_MOVES
        && !link.equals(lastParent)
        && !link.isInDoubt()
        && LinkCost.isGood(link)
        && !position.children.containsKey(link)
        && isLower(advertOf(link).cost(), link.run(), position.cost, context.self().run());
  }

  private Optional<Link> cheapest(Stream<Link> links) {
    return links.min(Comparator.comparing(Link::isInDoubt).thenComparingInt(this::costThrough));
  }

  private void attach(Link link) {
    position.parent = link;
    reported = null;
    repairs.increment();
    report(link);
    copies.replay(position, link);
  }

  private void detach() {
    position.cost = TreeAdvert.MAX_COST;
    List.copyOf(position.children.keySet()).forEach(this::cut);
    holdDownTimer.within(HOLD_DOWN.delayNanos(moves) + 4 * context.roundNanos());
  }

  private void report(Link parent) {
    if (membersChanged || reported == null) {
      Members members = position.members();
      if (members.size() > 2 * position.ring()) {
        tree.rebuildSoon();
      } else if (!members.equals(reported)) {
        channels.send(
            parent,
            position
                .round()
                .message(MessageTypes.MEMBERS)
                .varint(position.cost)
                .varint(position.member())
                .bytes(members.toRanges())
                .toBuffer());
      }
      reported = members;
      membersChanged = false;
    }
    for (int member : goodbyes) {
      channels.send(
          parent, position.round().message(MessageTypes.GOODBYE).varint(member).toBuffer());
    }
    goodbyes.clear();
  }

  private void departOrRebuild(Census census, List<Integer> gone) {
    if (census.isWornOut(gone)) {
      tree.rebuildSoon();
    } else {
      departures.add(gone);
    }
  }

  private void onDepartures() {
    if (position.hasDeparted(position.member())) {
      tree.rejoin();
    } else {
      copies.onDepartures(position);
    }
  }

  /** Ends every branch, before this node goes to another place. */
  void leave() {
    position.allBranches().forEach(this::sendDetach);
  }

  private void sendDetach(Link to) {
    channels.send(to, position.round().message(MessageTypes.DETACH).toBuffer());
  }

  private int costThrough(Link link) {
    return adverts.costThrough(link, position.round());
  }

  private TreeAdvert advertOf(Link link) {
    return Objects.requireNonNull(adverts.of(link));
  }

  private long patienceNanos() {
    return PATIENCE_INTERVALS * context.beaconInterval().toNanos()
        + PATIENCE_ROUNDS * context.roundNanos();
  }

  private static boolean isLower(int cost, long run, int otherCost, long otherRun) {
    return cost != otherCost ? cost < otherCost : run < otherRun;
  }
}
