package dev.earshot.neighbors;

import dev.earshot.spi.Context;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The plans that a node holds: in each slot, the newest. Two books that have seen the same plans
 * are equal, in whatever order the plans came, and a digest tells whether they are.
 */
final class PlanBook {
  /** The most points of all tracks together. Past it, the oldest plans go. */
  private static final int CAPACITY = 1_000_000;

  /** What a plan weighs besides its points. */
  private static final int OVERHEAD = 30;

  private final Context context;
  private final ToLongFunction<Plan> slot;
  private final Consumer<Plan> dropped;
  private final Map<Long, Plan> bySlot = new HashMap<>();
  private final NavigableMap<Long, Plan> byStamp = new TreeMap<>();
  private final NavigableSet<Plan> byAge =
      new TreeSet<>(Comparator.<Plan>comparingLong(p -> p.made).thenComparingLong(p -> p.stamp));
  private long oldest = Long.MIN_VALUE;
  private int weight;
  private int digest;
  private volatile int size;

  /** Creates an empty book, which reports each plan that goes without a newer one in its slot. */
  PlanBook(Context context, ToLongFunction<Plan> slot, Consumer<Plan> dropped) {
    this.context = context;
    this.slot = slot;
    this.dropped = dropped;
    context.gauge("neighbors.plans", () -> size);
  }

  /** Takes the plan, unless it is too old or beaten, and tells whether it did. */
  boolean add(Plan plan) {
    Plan rival = inSlot(slot.applyAsLong(plan));
    if (plan.made < oldest || (rival != null && !plan.beats(rival))) {
      return false;
    }
    if (rival != null) {
      remove(rival);
    }
    bySlot.put(slot.applyAsLong(plan), plan);
    byStamp.put(plan.stamp, plan);
    byAge.add(plan);
    count(plan, 1);
    while (weight > CAPACITY) {
      context.warnOnce(
          "neighbors.plans", "The plans of all nodes pass a million waypoints; the oldest go");
      dropOldest();
    }
    return byStamp.containsKey(plan.stamp);
  }

  /** Drops the plans that were made before the time, and refuses such plans from now on. */
  void forgetBefore(long time) {
    oldest = time;
    while (!byAge.isEmpty() && byAge.first().made < time) {
      dropOldest();
    }
  }

  private void dropOldest() {
    Plan plan = byAge.first();
    remove(plan);
    dropped.accept(plan);
  }

  private void remove(Plan plan) {
    bySlot.remove(slot.applyAsLong(plan));
    byStamp.remove(plan.stamp);
    byAge.remove(plan);
    count(plan, -1);
  }

  private void count(Plan plan, int sign) {
    weight += sign * (plan.track.size() + OVERHEAD);
    digest ^= (int) plan.stamp;
    size = byStamp.size();
  }

  @Nullable Plan inSlot(long key) {
    return bySlot.get(key);
  }

  @Nullable Plan withStamp(long stamp) {
    return byStamp.get(stamp);
  }

  /** Returns the plans with stamps from one to another, both included, in that order. */
  Collection<Plan> between(long first, long last) {
    return byStamp.subMap(first, true, last, true).values();
  }

  Collection<Plan> all() {
    return byStamp.values();
  }

  int size() {
    return size;
  }

  int digest() {
    return digest;
  }
}
