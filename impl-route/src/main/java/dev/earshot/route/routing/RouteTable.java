package dev.earshot.route.routing;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.route.wire.RouteMetric;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.table.BoundedMap;
import org.jspecify.annotations.Nullable;

/**
 * The next hop to each node that was sought or heard from. A route that is not used expires, but on
 * a slow link it lasts as long as its first hop.
 */
final class RouteTable {
  private static final long TTL_NANOS = SECONDS.toNanos(30);

  private record Route(Link link, @Nullable RouteMetric metric) {}

  private final BoundedMap<Long, Route> routes;

  RouteTable(Context context) {
    // A flood costs a slow network more than a stale route does, which ends in a route error.
    long ttlNanos = context.stretch() > 1 ? Long.MAX_VALUE : TTL_NANOS;
    routes = new BoundedMap<>(Limits.NODES, ttlNanos, context::nanos);
  }

  /** Returns the next hop, and keeps the route alive. */
  @Nullable Link use(long to) {
    Route route = live(to);
    if (route == null) {
      return null;
    }
    routes.put(to, route);
    return route.link();
  }

  /**
   * Takes a route that beats the known one. Without a metric it beats none.
   *
   * @return whether there was no route before
   */
  boolean learn(long to, Link link, @Nullable RouteMetric metric) {
    Route old = live(to);
    if (old == null || (metric != null && (old.metric == null || metric.beats(old.metric)))) {
      routes.put(to, new Route(link, metric));
    } else if (old.link == link) {
      routes.put(to, old);
    }
    return old == null;
  }

  void forget(long to) {
    routes.remove(to);
  }

  void forget(Link link) {
    routes.removeIf((to, route) -> route.link == link);
  }

  void trim() {
    routes.removeExpired();
  }

  private @Nullable Route live(long to) {
    Route route = routes.get(to);
    return route != null && route.link.isUp() ? route : null;
  }
}
