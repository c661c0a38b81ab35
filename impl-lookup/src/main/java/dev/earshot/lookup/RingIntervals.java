package dev.earshot.lookup;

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
 * RIGS: the nodes whose numbers are evenly spaced from a key's hash on hold it. Each link of the
 * tree has one interval of the ring behind it, and a walk goes to the neighbour, in the tree or
 * not, that knows the shortest interval with a holder. That interval shrinks with every step.
 *
 * <p>Shin's nodes know the intervals of their own branches. These also know the subtrees of their
 * other neighbours, which shows a shortcut one step earlier. A card lists the first number and the
 * size of each neighbour's subtree, the largest first.
 */
final class RingIntervals implements Layout {

  private final Context context;
  private final int copies;

  RingIntervals(Context context, int copies) {
    this.context = context;
    this.copies = copies;
  }

  @Override
  public List<Integer> card(@Nullable Seat seat, Notices notices) {
    if (seat == null) {
      return List.of();
    }
    return context.links().stream()
        .filter(link -> isWorthAStep(seat, link))
        .map(notices::of)
        .filter(notice -> notice != null && notice.round().equals(seat.round()))
        .map(Notice::subtree)
        .filter(Objects::nonNull)
        .sorted(Comparator.comparingInt(Interval::size).reversed())
        .limit(Notice.cardBytes(context) / 4)
        .flatMap(subtree -> Stream.of(subtree.first(), subtree.size()))
        .toList();
  }

  @Override
  public void check(Notice notice) {
    List<Integer> card = notice.card();
    Interval own = notice.subtree();
    Wire.require(card.size() % 2 == 0, "half an interval");
    for (int i = 0; i < card.size(); i += 2) {
      Interval.subtree(card.get(i), card.get(i + 1), own == null ? 0 : own.ring());
    }
  }

  @Override
  public boolean holds(Seat seat, long key) {
    return mayHold(new Interval(seat.subtree().first(), 1, seat.subtree().ring()), key);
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
  public @Nullable Link next(Seat seat, Notices notices, Walk walk) {
    long key = walk.key();
    Link best = null;
    int shortest = Integer.MAX_VALUE;
    // A card may be cut short, so the tree's own way is the one to beat.
    for (Link branch : seat.branches(behind -> mayHold(behind, key))) {
      int length = seat.children().getOrDefault(branch, seat.subtree().complement()).size();
      if (length < shortest) {
        shortest = length;
        best = branch;
      }
    }
    for (Link link : context.links()) {
      Notice notice = notices.of(link);
      if (notice != null && isWorthAStep(seat, link)) {
        int length = shortestInterval(notice, key);
        if (length < shortest) {
          shortest = length;
          best = link;
        }
      }
    }
    return best == null || walk.hasVisited(best) ? null : best;
  }

  private static boolean isWorthAStep(Seat seat, Link link) {
    return seat.isBranch(link) || Links.isGood(link);
  }

  /** Returns the size of the node's shortest interval with a holder; 0 if it is one itself. */
  private int shortestInterval(Notice notice, long key) {
    Interval subtree = Objects.requireNonNull(notice.subtree());
    int ring = subtree.ring();
    if (mayHold(new Interval(subtree.first(), 1, ring), key)) {
      return 0;
    }
    List<Interval> intervals = new ArrayList<>();
    intervals.add(subtree.complement());
    intervals.add(new Interval(subtree.first() + 1, subtree.size() - 1, ring));
    List<Integer> card = notice.card();
    for (int i = 0; i < card.size(); i += 2) {
      intervals.add(new Interval(card.get(i), card.get(i + 1), ring));
    }
    return intervals.stream()
        .filter(interval -> mayHold(interval, key))
        .mapToInt(Interval::size)
        .min()
        .orElseThrow();
  }
}
