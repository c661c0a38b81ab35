package dev.earshot.route;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The next hop to each node that has been sought or heard from. The longest unused goes first. */
final class Routes {
  private static final long LIFETIME = SECONDS.toNanos(30);

  private static final class Route {
    final Link link;
    final @Nullable Trail trail;
    long usedAt;

    Route(Link link, @Nullable Trail trail, long usedAt) {
      this.link = link;
      this.trail = trail;
      this.usedAt = usedAt;
    }
  }

  private final Context context;
  private final Map<Long, Route> routes = new LinkedHashMap<>(2, 0.75f, true);

  Routes(Context context) {
    this.context = context;
  }

  /** Returns the next hop, and keeps the route alive. */
  @Nullable Link use(long to) {
    Route route = live(to);
    if (route == null) {
      return null;
    }
    route.usedAt = context.nanos();
    return route.link;
  }

  /**
   * Takes a route that beats the known one. Without a trail it beats none.
   *
   * @return whether there was no route before
   */
  boolean learn(long to, Link link, @Nullable Trail trail) {
    Route old = live(to);
    if (old == null || (trail != null && (old.trail == null || trail.beats(old.trail)))) {
      routes.put(to, new Route(link, trail, context.nanos()));
      trim();
    } else if (old.link == link) {
      old.usedAt = context.nanos();
    }
    return old == null;
  }

  void forget(long to) {
    routes.remove(to);
  }

  void forget(Link link) {
    routes.values().removeIf(route -> route.link == link);
  }

  void trim() {
    Iterator<Route> oldestFirst = routes.values().iterator();
    while (oldestFirst.hasNext() && (!isLive(oldestFirst.next()) || routes.size() > Limits.NODES)) {
      oldestFirst.remove();
    }
  }

  private @Nullable Route live(long to) {
    Route route = routes.get(to);
    return route != null && isLive(route) ? route : null;
  }

  private boolean isLive(Route route) {
    return route.link.isUp() && context.nanos() - route.usedAt < LIFETIME;
  }
}
