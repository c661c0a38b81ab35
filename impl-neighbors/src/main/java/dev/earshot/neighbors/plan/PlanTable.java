package dev.earshot.neighbors.plan;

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
 * The plans that a node holds: in each slot, the newest. Two tables that have seen the same plans
 * are equal, in whatever order the plans came, and a digest tells whether they are.
 */
public final class PlanTable {
  /** The most points of all tracks together. Past it, the oldest plans go. */
  private static final int MAX_POINTS = 1_000_000;

  /** The memory that a plan takes besides its points, counted in points. */
  private static final int OVERHEAD_POINTS = 30;

  private final Context context;
  private final ToLongFunction<Plan> slot;
  private final Consumer<Plan> dropped;
  private final Map<Long, Plan> bySlot = new HashMap<>();
  private final NavigableMap<Long, Plan> byHash = new TreeMap<>();
  private final NavigableSet<Plan> byAge =
      new TreeSet<>(Comparator.<Plan>comparingLong(p -> p.made).thenComparingLong(p -> p.hash));
  private long oldest = Long.MIN_VALUE;
  private int weight;
  private int digest;
  private volatile int size;

  /** Creates an empty table, which reports each plan that goes without a newer one in its slot. */
  public PlanTable(Context context, ToLongFunction<Plan> slot, Consumer<Plan> dropped) {
    this.context = context;
    this.slot = slot;
    this.dropped = dropped;
  }

  /** Takes the plan, unless it is too old or superseded, and tells whether it did. */
  public boolean add(Plan plan) {
    Plan held = inSlot(slot.applyAsLong(plan));
    if (plan.made < oldest || (held != null && !plan.supersedes(held))) {
      return false;
    }
    if (held != null) {
      remove(held);
    }
    bySlot.put(slot.applyAsLong(plan), plan);
    byHash.put(plan.hash, plan);
    byAge.add(plan);
    count(plan, 1);
    while (weight > MAX_POINTS) {
      context.warnOnce(
          "neighbors.plans", "The plans of all nodes pass a million waypoints; the oldest go");
      dropOldest();
    }
    return byHash.containsKey(plan.hash);
  }

  /** Drops the plans that were made before the time, and refuses such plans from now on. */
  public void forgetBefore(long time) {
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
    byHash.remove(plan.hash);
    byAge.remove(plan);
    count(plan, -1);
  }

  private void count(Plan plan, int sign) {
    weight += sign * (plan.track.size() + OVERHEAD_POINTS);
    digest ^= (int) plan.hash;
    size = byHash.size();
  }

  public @Nullable Plan inSlot(long key) {
    return bySlot.get(key);
  }

  public @Nullable Plan withHash(long hash) {
    return byHash.get(hash);
  }

  /** Returns the plans with hashes from one to another, both included, in that order. */
  Collection<Plan> between(long first, long last) {
    return byHash.subMap(first, true, last, true).values();
  }

  public Collection<Plan> all() {
    return byHash.values();
  }

  /** Safe from any thread. */
  public int size() {
    return size;
  }

  public int digest() {
    return digest;
  }
}
