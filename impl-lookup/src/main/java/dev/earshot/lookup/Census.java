package dev.earshot.lookup;

import dev.earshot.spi.Context;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The root's record of who is missing from its tree. It decides when they have departed, and when
 * so much has changed that a new tree is worth its cost.
 */
final class Census {
  /** The two ends of a link give it up at different times, and then a subtree needs a parent. */
  private static final int GRACE_INTERVALS = 3;

  private static final int GRACE_ROUNDS = 128;

  /** Departures and guests together may be one in so many of the nodes that were numbered. */
  private static final int CHANGES_DIVISOR = 3;

  private final Context context;
  private final TreePosition position;
  private final int maxVacancies;
  private final Map<Integer, Long> missingSince = new LinkedHashMap<>();
  private Members present;
  private boolean overflowed;

  Census(Context context, TreePosition position, int maxVacancies) {
    this.context = context;
    this.position = position;
    this.maxVacancies = maxVacancies;
    present = position.members();
  }

  void onMembers(Members now) {
    Members before = present;
    present = now;
    missingSince.keySet().removeIf(now::contains);
    before.stream().forEach(this::expect);
  }

  /** Notes a node that is, or has been, in the tree. */
  void expect(int member) {
    overflowed |= missingSince.size() > 2 * position.ring();
    if (!overflowed && !present.contains(member) && !position.hasDeparted(member)) {
      missingSince.putIfAbsent(member, context.nanos());
    }
  }

  /** Returns the nodes that have been missing for too long, and forgets them. */
  List<Integer> overdue() {
    long grace =
        GRACE_INTERVALS * context.beaconInterval().toNanos() + GRACE_ROUNDS * context.roundNanos();
    List<Integer> overdue =
        missingSince.entrySet().stream()
            .filter(missing -> context.nanos() - missing.getValue() > grace)
            .map(Map.Entry::getKey)
            .toList();
    overdue.forEach(missingSince::remove);
    return overdue;
  }

  /** Tells whether the tree should be rebuilt, if these nodes have gone too. */
  boolean isWornOut(List<Integer> gone) {
    int ring = position.ring();
    List<Integer> all =
        Stream.concat(position.departed.stream(), gone.stream()).distinct().toList();
    long guests = present.stream().filter(member -> member >= ring).count();
    return overflowed
        || all.stream().filter(member -> member < ring).count() > maxVacancies
        || all.size() + guests > ring / CHANGES_DIVISOR;
  }
}
