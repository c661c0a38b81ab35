package dev.earshot.lookup.rigs;

import dev.earshot.lookup.Interval;
import dev.earshot.lookup.LinkCost;
import dev.earshot.lookup.Placement;
import dev.earshot.lookup.TreeAdvert;
import dev.earshot.lookup.TreeAdverts;
import dev.earshot.lookup.TreePosition;
import dev.earshot.lookup.Walk;
import dev.earshot.lookup.Walks;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.wire.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
 *
 * <p>A repair leaves the intervals as they were numbered, since they still say in which direction a
 * number lies. Where the tree mends, a hint has a third field: 0, or the hops to a node that has
 * lost its parent, whose interval is passed on round the gap. A walk that still finds no nearer
 * neighbour follows the repaired tree until it does.
 */
final class RingIntervals implements Placement {
  /** How many hops the interval of a node that has lost its parent is passed on. */
  private static final int MAX_DETOUR = 3;

  /** Up to this share of the numbers may be vacant, which lengthens walks by about half as much. */
  private static final double MAX_VACANT_SHARE = 1 / 8.0;

  /** With few copies it is less, so that at most this share of the keys lose every holder. */
  private static final double MAX_UNHELD_SHARE = 0.005;

  private static final int FAR = Integer.MAX_VALUE;

  private record Hint(Interval subtree, int detour) {}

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
    Map<Interval, Integer> detours = new LinkedHashMap<>();
    for (Link link : context.links()) {
      TreeAdvert advert = adverts.of(link);
      if (advert == null || !advert.round().equals(position.round()) || !isUsable(position, link)) {
        continue;
      }
      if (advert.subtree() != null) {
        detours.put(advert.subtree(), advert.isOrphan() ? 1 : 0);
      }
      for (Hint hint : hintsOf(advert)) {
        if (hint.detour() > 0 && hint.detour() < MAX_DETOUR) {
          detours.merge(hint.subtree(), hint.detour() + 1, Math::min);
        }
      }
    }
    detours.remove(position.subtree());
    int fields = position.mends() ? 3 : 2;
    return detours.keySet().stream()
        .sorted(Comparator.comparingInt(Interval::size).reversed())
        .limit(TreeAdvert.maxHintBytes(context) / (2 + fields))
        .flatMap(each -> Stream.of(each.first(), each.size(), detours.get(each)).limit(fields))
        .toList();
  }

  @Override
  public void check(TreeAdvert advert) {
    for (Hint hint : hintsOf(advert)) {
      Wire.require(hint.detour() >= 0 && hint.detour() <= MAX_DETOUR, "impossible detour");
    }
  }

  @Override
  public boolean holds(TreePosition position, long key) {
    return Arrays.stream(holders(position.ring(), key)).anyMatch(n -> n == position.member());
  }

  @Override
  public int[] holders(int ring, long key) {
    int first = (int) (((key >>> 32) * ring) >>> 32);
    int[] holders = new int[copies];
    Arrays.setAll(holders, i -> (first + i * ring / copies) % ring);
    return holders;
  }

  @Override
  public int maxVacancies(int ring) {
    return (int) (ring * Math.min(MAX_VACANT_SHARE, Math.pow(MAX_UNHELD_SHARE, 1.0 / copies)));
  }

  @Override
  public void forward(Walks walks, Walk walk, TreePosition position, TreeAdverts adverts) {
    int[] holders =
        Arrays.stream(holders(position.ring(), walk.key()))
            .filter(number -> !position.hasDeparted(number))
            .toArray();
    // Hints may be truncated or out of date, but the route along the tree always exists.
    Link best = holders.length == 0 ? null : position.towards(holders);
    int before = walk.nearest() == 0 ? FAR : walk.nearest();
    int nearest = best == null ? before : Math.min(before, distance(adverts.of(best), holders));
    for (Link link : context.links()) {
      int distance = isUsable(position, link) ? distance(adverts.of(link), holders) : FAR;
      if (distance < nearest) {
        nearest = distance;
        best = link;
      }
    }
    if (position.mends()) {
      walks.forward(walk.withNearest(nearest == FAR ? 0 : nearest), best);
    } else {
      walks.forward(walk, best == null || walk.hasVisited(best) ? null : best);
    }
  }

  private static boolean isUsable(TreePosition position, Link link) {
    return position.isBranch(link) || LinkCost.isGood(link);
  }

  /** Orders nodes by their shortest interval with a holder, then by the hops to that interval. */
  private static int distance(@Nullable TreeAdvert advert, int[] holders) {
    if (advert == null) {
      return FAR;
    }
    List<Hint> known = hintsOf(advert);
    Interval subtree = advert.subtree();
    if (subtree != null) {
      if (Arrays.stream(holders).anyMatch(number -> number == subtree.first())) {
        return 1;
      }
      known.add(new Hint(subtree.complement(), 0));
      known.add(new Hint(new Interval(subtree.first() + 1, subtree.size() - 1, subtree.ring()), 0));
    }
    return known.stream()
        .filter(hint -> Arrays.stream(holders).anyMatch(hint.subtree()::contains))
        .mapToInt(hint -> hint.subtree().size() * (MAX_DETOUR + 1) + hint.detour())
        .min()
        .orElse(FAR);
  }

  /** Reads the hints, and refuses impossible intervals. */
  private static List<Hint> hintsOf(TreeAdvert advert) {
    List<Integer> numbers = advert.hints();
    int fields = advert.mending() == null ? 2 : 3;
    Wire.require(numbers.size() % fields == 0, "part of an interval");
    List<Hint> hints = new ArrayList<>();
    for (int i = 0; i < numbers.size(); i += fields) {
      Interval subtree = Interval.subtree(numbers.get(i), numbers.get(i + 1), advert.ring());
      hints.add(new Hint(subtree, fields == 2 ? 0 : numbers.get(i + 2)));
    }
    return hints;
  }
}
