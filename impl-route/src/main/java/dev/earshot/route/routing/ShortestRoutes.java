package dev.earshot.route.routing;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.route.wire.Packet;
import dev.earshot.route.wire.RouteMetric;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.Gradient;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.Wire;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Replaces routes by the shortest ones. An ordinary route request takes the fastest way and is
 * often suppressed. A thorough one is passed on by every node within its hop limit, and corrected
 * as a {@link Gradient}.
 *
 * <p>Its attempt is 128 plus that limit. A node of revision 0 takes that for a late attempt, which
 * it passes on once and never suppresses.
 */
public final class ShortestRoutes {
  static final int THOROUGH = 0x80;

  private static final int MAX_REACH = 0x7f;
  private static final int MAX_FLOODS = 1_024;
  private static final long FLOOD_TTL_NANOS = SECONDS.toNanos(120);

  /** The wait for a flood to settle allows for this many links more than it crosses. */
  private static final int SPARE_HOPS = 4;

  private record Wanted(int reach, List<Runnable> then) {}

  private record Flood(RouteRequest request, Gradient gradient) {}

  private final Context context;
  private final Router router;
  private final Supplier<RouteMetric> newMetric;
  private final Context.Counter begun;
  private final Alarm settled;
  private final BoundedMap<Long, Flood> floods;
  private final Map<Long, Wanted> wanted = new LinkedHashMap<>();
  private final Map<Long, Wanted> running = new LinkedHashMap<>();

  ShortestRoutes(Context context, Router router, Supplier<RouteMetric> newMetric) {
    this.context = context;
    this.router = router;
    this.newMetric = newMetric;
    begun = context.counter("reactive.seeks", "role", "origin");
    settled = new Alarm(context, this::onSettled);
    floods = new BoundedMap<>(MAX_FLOODS, context.stretched(FLOOD_TTL_NANOS), context::nanos);
  }

  /**
   * Seeks a route of at most so many hops, and runs the task when any such should be in place. One
   * flood is under way at a time, and serves all the targets that have waited for it.
   */
  public void seek(long target, int maxHops, Runnable then) {
    Wanted served = running.get(target);
    if (served != null) {
      served.then().add(then);
      return;
    }
    int reach = Math.min(maxHops, MAX_REACH);
    wanted.computeIfAbsent(target, key -> new Wanted(reach, new ArrayList<>())).then().add(then);
    if (!settled.isSet()) {
      flood();
    }
  }

  void onRequest(Link from, RouteRequest copy) {
    int reach = copy.attempt - THOROUGH;
    int hops = reach - copy.hopsLeft;
    Wire.require(hops > 0, "more hops left than the limit");
    Flood flood = floods.get(copy.key());
    boolean isNearer = flood == null;
    if (flood == null) {
      // To evict instead would let a late copy of a forgotten request flood again.
      if (hops > reach || copy.origin == router.self || floods.size() >= MAX_FLOODS) {
        return;
      }
      flood = join(copy, hops, reach);
    } else if (copy.metric.beats(flood.request().metric)) {
      flood.request().metric = copy.metric;
    }
    isNearer |= flood.gradient().onHeard(from, hops - 1);
    if (isNearer && copy.targets.contains(router.self)) {
      router.send(newMetric.get().write(router.begin(Packet.ROUTE_REPLY, copy.origin)));
    }
  }

  void trim() {
    floods.removeExpired();
  }

  private Flood join(RouteRequest request, int hops, int reach) {
    Gradient gradient =
        new Gradient(
            context,
            hops,
            distance -> {
              request.hopsLeft = reach - distance;
              if (!context.isLeaf() || request.origin == router.self) {
                context.multicast(request.toFrame(), Priority.NORMAL);
              }
            });
    gradient.flood(reach);
    Flood flood = new Flood(request, gradient);
    floods.put(request.key(), flood);
    return flood;
  }

  private void flood() {
    List<Long> targets = new ArrayList<>();
    int reach = 0;
    var oldestFirst = wanted.entrySet().iterator();
    while (oldestFirst.hasNext() && targets.size() < RouteRequest.maxTargets(context)) {
      Map.Entry<Long, Wanted> next = oldestFirst.next();
      targets.add(next.getKey());
      reach = Math.max(reach, next.getValue().reach());
      running.put(next.getKey(), next.getValue());
      oldestFirst.remove();
    }
    begun.increment();
    join(
        new RouteRequest(router.self, newMetric.get(), reach, THOROUGH + reach, targets), 0, reach);
    settled.within((reach + SPARE_HOPS) * Gradient.hopNanos(context));
  }

  private void onSettled() {
    List<Wanted> done = List.copyOf(running.values());
    running.clear();
    if (!wanted.isEmpty()) {
      flood();
    }
    done.forEach(each -> each.then().forEach(Runnable::run));
  }
}
