package dev.earshot.lookup;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.Backoff;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A node's part in a round until it is numbered: it takes the parent with the cheapest way to the
 * root, and counts its subtree. The root waits for its count to hold still.
 */
final class TreeGrowth {
  /**
   * How long the root's count must stay the same before it numbers the tree. It doubles each time a
   * tree breaks early, so that an unstable network is not renumbered without pause.
   */
  private static final Backoff HOLD_DOWN =
      new Backoff(MILLISECONDS.toNanos(250), SECONDS.toNanos(8));

  /** A tree that lasts this long resets the hold-down. */
  private static final long STABLE_AFTER_NANOS = SECONDS.toNanos(30);

  @Nullable Link parent;
  int cost;

  /** The nodes of the subtree, or 0 while they are not known. */
  int size;

  private final Context context;
  private final TreeAdverts adverts;
  private final Alarm holdDownTimer;
  private int earlyBreaks;

  /** Begins as a root. The task runs when a root's count has held still. */
  TreeGrowth(Context context, TreeAdverts adverts, Runnable onCounted) {
    this.context = context;
    this.adverts = adverts;
    holdDownTimer = new Alarm(context, onCounted);
  }

  void onTreeBroken(long lastedNanos) {
    earlyBreaks = lastedNanos < STABLE_AFTER_NANOS ? earlyBreaks + 1 : 0;
  }

  void restart(Round round) {
    parent = null;
    cost = round.root() == context.self().run() ? 0 : TreeAdvert.MAX_COST;
    size = 0;
    holdDownTimer.cancel();
  }

  /** Within a round a node's cost only falls, so parents never form a loop. */
  void update(Round round) {
    boolean heardAll = true;
    for (Link link : context.links()) {
      int through = adverts.costThrough(link, round);
      heardAll &= through != Integer.MAX_VALUE;
      if (through < cost) {
        cost = through;
        parent = link;
      }
    }
    int counted = heardAll ? count(round) : 0;
    if (counted != size) {
      size = counted;
      holdDownTimer.cancel();
      if (cost == 0 && size > 0) {
        // A lone node numbers itself at once, since only then will it join a tree as a guest.
        int breaks = size == 1 ? 0 : earlyBreaks;
        holdDownTimer.within(4 * context.roundNanos() + HOLD_DOWN.delayNanos(breaks));
      }
    }
  }

  /** Returns the size of the subtree, or 0 if it is unknown or past the limit of a network. */
  int count(Round round) {
    List<Integer> sizes =
        adverts.childrenIn(round).values().stream().map(TreeAdvert::size).toList();
    int sum = 1 + sizes.stream().mapToInt(Integer::intValue).sum();
    return sizes.contains(0) || sum > Limits.NODES ? 0 : sum;
  }

  TreeAdvert advert(Round round, List<Integer> hints) {
    long parentRun = parent != null ? parent.run() : cost == 0 ? context.self().run() : 0;
    TreeAdvert.Mending mending = allCanMend(round) ? new TreeAdvert.Mending(0, false) : null;
    return new TreeAdvert(true, round, cost, parentRun, size, null, hints, mending);
  }

  /** Tells whether all nodes of the subtree, and their neighbours, know how to repair a tree. */
  boolean allCanMend(Round round) {
    return !hasOldNeighbor()
        && adverts.childrenIn(round).values().stream().allMatch(child -> child.mending() != null);
  }

  boolean hasOldNeighbor() {
    return context.links().stream().anyMatch(link -> link.revision() == 0);
  }
}
