package dev.earshot.lookup.rigs;

import dev.earshot.lookup.Interval;
import dev.earshot.lookup.LinkCost;
import dev.earshot.lookup.Placement;
import dev.earshot.lookup.TreeAdvert;
import dev.earshot.lookup.TreeAdverts;
import dev.earshot.lookup.TreePosition;
import dev.earshot.lookup.Walk;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.wire.Wire;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * RIGS: a key is held by nodes whose numbers are evenly spaced round the ring, starting at its
 * hash. Each link of the tree has one interval of the ring behind it, and a walk goes to the
 * neighbour, in the tree or not, that knows the shortest interval with a holder. That interval
 * shrinks with every step.
 *
 * <p>Shin's nodes know the intervals of their own branches. These also know the subtrees of their
 * other neighbours, which shows a shortcut one step earlier. The hints list the first number and
 * the size of each neighbour's subtree, the largest first.
 */
final class RingIntervals implements Placement {

  private final Context context;
  private final int copies;

  RingIntervals(Context context, int copies) {
    this.context = context;
    this.copies = copies;
  }

  @Override
  public List<Integer> hints(@Nullable TreePosition position, TreeAdverts adverts) {
    if (position == null) {
      return List.of();
    }
    return context.links().stream()
        .filter(link -> isUsable(position, link))
        .map(adverts::of)
        .filter(advert -> advert != null && advert.round().equals(position.round()))
        .map(TreeAdvert::subtree)
        .filter(Objects::nonNull)
        .sorted(Comparator.comparingInt(Interval::size).reversed())
        .limit(TreeAdvert.maxHintBytes(context) / 4)
        .flatMap(subtree -> Stream.of(subtree.first(), subtree.size()))
        .toList();
  }

  @Override
  public void check(TreeAdvert advert) {
    List<Integer> hints = advert.hints();
    Interval own = advert.subtree();
    Wire.require(hints.size() % 2 == 0, "half an interval");
    for (int i = 0; i < hints.size(); i += 2) {
      Interval.subtree(hints.get(i), hints.get(i + 1), own == null ? 0 : own.ring());
    }
  }

  @Override
  public boolean holds(TreePosition position, long key) {
    return mayHold(new Interval(position.subtree().first(), 1, position.subtree().ring()), key);
  }

  @Override
  public boolean mayHold(Interval nodes, long key) {
    int ring = nodes.ring();
    int first = (int) (((key >>> 32) * ring) >>> 32);
    for (int i = 0; i < copies; i++) {
      if (nodes.contains(first + i * ring / copies)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public @Nullable Link next(TreePosition position, TreeAdverts adverts, Walk walk) {
    long key = walk.key();
    Link best = null;
    int shortest = Integer.MAX_VALUE;
    // Hints may be truncated, so start from the route along the tree, which always exists.
    for (Link branch : position.branches(behind -> mayHold(behind, key))) {
      int length = position.children().getOrDefault(branch, position.subtree().complement()).size();
      if (length < shortest) {
        shortest = length;
        best = branch;
      }
    }
    for (Link link : context.links()) {
      TreeAdvert advert = adverts.of(link);
      if (advert != null && isUsable(position, link)) {
        int length = shortestInterval(advert, key);
        if (length < shortest) {
          shortest = length;
          best = link;
        }
      }
    }
    return best == null || walk.hasVisited(best) ? null : best;
  }

  private static boolean isUsable(TreePosition position, Link link) {
    return position.isBranch(link) || LinkCost.isGood(link);
  }

  /** Returns the size of the node's shortest interval with a holder; 0 if it is one itself. */
  private int shortestInterval(TreeAdvert advert, long key) {
    Interval subtree = Objects.requireNonNull(advert.subtree());
    int ring = subtree.ring();
    if (mayHold(new Interval(subtree.first(), 1, ring), key)) {
      return 0;
    }
    List<Interval> intervals = new ArrayList<>();
    intervals.add(subtree.complement());
    intervals.add(new Interval(subtree.first() + 1, subtree.size() - 1, ring));
    List<Integer> hints = advert.hints();
    for (int i = 0; i < hints.size(); i += 2) {
      intervals.add(new Interval(hints.get(i), hints.get(i + 1), ring));
    }
    return intervals.stream()
        .filter(interval -> mayHold(interval, key))
        .mapToInt(Interval::size)
        .min()
        .orElseThrow();
  }
}
