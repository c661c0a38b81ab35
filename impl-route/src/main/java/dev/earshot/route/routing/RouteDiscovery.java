package dev.earshot.route.routing;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.route.wire.Packet;
import dev.earshot.route.wire.RouteMetric;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.Crowd;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.ShortRun;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds routes as AODV does. A route request floods, and each node that it reaches learns the way
 * back to its origin. The target sends a route reply along that way, from which the nodes learn the
 * way to the target. The first attempt has a hop limit; later ones go everywhere, with less
 * suppression.
 */
public final class RouteDiscovery {
  private static final int NEAR_HOPS = 3;
  private static final long FLOOD_SPACING_NANOS = MILLISECONDS.toNanos(50);
  private static final long JITTER_PER_NEIGHBOR_NANOS = MILLISECONDS.toNanos(1);
  private static final long MIN_JITTER_NANOS = MILLISECONDS.toNanos(4);
  private static final long MAX_JITTER_NANOS = MILLISECONDS.toNanos(100);
  private static final long SEEN_TTL_NANOS = SECONDS.toNanos(30);
  private static final int MAX_SEEN = 16_384;

  /** A node that has heard this many copies adds little by sending its own, at first. */
  private static final int ENOUGH_COPIES = 4;

  /** The most silent neighbours that are handed a route request by acknowledged unicast. */
  private static final int MAX_UNICAST_COPIES = 3;

  public final ShortestRoutes shortest;

  private final Context context;
  private final Router router;
  private final SendAlarm alarm;
  private final Counter begun;
  private final Counter passedOn;
  private final Counter overflows;

  private final Map<Long, Integer> attemptByTarget = new LinkedHashMap<>();
  private final Map<Long, RouteRequest> active = new HashMap<>();
  private final BoundedMap<Long, Boolean> seen;
  private int serial;
  private long nextFloodAt;

  public RouteDiscovery(Context context, Router router) {
    this.context = context;
    this.router = router;
    alarm = new SendAlarm(context, Priority.NORMAL, this::flood);
    begun = context.counter("reactive.seeks", "role", "origin");
    passedOn = context.counter("reactive.seeks", "role", "relay");
    overflows = context.counter("reactive.dropped", "reason", "too-many-seeks");
    seen = new BoundedMap<>(MAX_SEEN, context.stretched(SEEN_TTL_NANOS), context::nanos);
    shortest = new ShortestRoutes(context, router, this::newMetric);
    nextFloodAt = context.nanos();
  }

  /** Floods a route request soon, together with those for other targets. Attempts count from 0. */
  public void request(long target, int attempt) {
    attemptByTarget.put(target, Math.min(attempt, Byte.MAX_VALUE));
    alarm.within(nextFloodAt - context.nanos());
  }

  public void onRequest(Link from, ByteBuffer frame) {
    RouteRequest copy = RouteRequest.read(context, from, frame);
    router.learn(copy.origin, from, copy.metric);
    if (copy.attempt >= ShortestRoutes.THOROUGH) {
      shortest.onRequest(from, copy);
      return;
    }
    RouteRequest known = active.get(copy.key());
    if (known != null) {
      known.heard.add(from);
      known.hopsLeft = Math.max(known.hopsLeft, copy.hopsLeft);
      known.metric = copy.metric.beats(known.metric) ? copy.metric : known.metric;
    } else if (copy.origin != router.self && seen.get(copy.key()) == null) {
      // To evict instead would let a late copy of a forgotten request flood again.
      if (seen.size() >= MAX_SEEN) {
        overflows.increment();
        return;
      }
      seen.put(copy.key(), true);
      active.put(copy.key(), copy);
      copy.heard.add(from);
      new SendAlarm(context, Priority.NORMAL, () -> answerAndPassOn(copy))
          .within(context.random().nextLong(jitterNanos()));
    }
  }

  public void trim() {
    seen.removeExpired();
    shortest.trim();
  }

  private void flood() {
    List<Long> targets = new ArrayList<>();
    int attempt = 0;
    Iterator<Map.Entry<Long, Integer>> wanted = attemptByTarget.entrySet().iterator();
    while (wanted.hasNext() && targets.size() < RouteRequest.maxTargets(context)) {
      Map.Entry<Long, Integer> next = wanted.next();
      targets.add(next.getKey());
      attempt = Math.max(attempt, next.getValue());
      wanted.remove();
    }
    int reach = attempt == 0 ? NEAR_HOPS : Packet.MAX_HOPS;
    RouteRequest request = new RouteRequest(router.self, newMetric(), reach, attempt, targets);
    active.put(request.key(), request);
    begun.increment();
    passOn(request);
    nextFloodAt = context.nanos() + FLOOD_SPACING_NANOS;
    if (wanted.hasNext()) {
      alarm.within(FLOOD_SPACING_NANOS);
    }
  }

  private void answerAndPassOn(RouteRequest request) {
    if (request.targets.remove((Long) router.self)) {
      router.send(newMetric().write(router.begin(Packet.ROUTE_REPLY, request.origin)));
    }
    int heard = request.heard.size();
    boolean needed =
        heard < enoughCopies(request.attempt)
            || request.targets.stream().anyMatch(router::isNeighbor);
    if (needed && !context.isLeaf() && request.hopsLeft > 0 && !request.targets.isEmpty()) {
      passedOn.increment();
      passOn(request);
    } else {
      active.remove(request.key());
    }
  }

  /** In a crowded room a single node may lead onward, so the number soon outgrows any room. */
  private static double enoughCopies(int attempt) {
    return Math.pow(ENOUGH_COPIES, Math.max(1, attempt));
  }

  private void passOn(RouteRequest request) {
    context.multicast(request.toFrame(), Priority.NORMAL);
    context.after(2 * (jitterNanos() + context.roundNanos()), () -> unicastToUnheard(request));
  }

  /**
   * A neighbour that was not heard to pass the request on may have missed it. That matters where it
   * has few others to hear it from, and anywhere once a whole flood has failed.
   */
  private void unicastToUnheard(RouteRequest request) {
    active.remove(request.key());
    List<Link> links = context.links();
    if ((request.attempt > 1 && !Crowd.isCrowded(context))
        || links.size() <= MAX_UNICAST_COPIES + 1) {
      List<Link> silent = new ArrayList<>(links);
      silent.removeIf(
          link ->
              request.heard.contains(link)
                  || (link.isLeaf() && !request.seeks(link))
                  || router.hops.isStalled(link)
                  || router.hops.sender(link).isBacklogged());
      for (int i = 0; i < MAX_UNICAST_COPIES && !silent.isEmpty(); i++) {
        Link link = silent.remove(context.random().nextInt(silent.size()));
        router.hops.send(link, request.toFrame(), false);
      }
    }
  }

  private RouteMetric newMetric() {
    return new RouteMetric(ShortRun.of(context.self().run()), ++serial, 0);
  }

  private long jitterNanos() {
    return Math.min(
        MAX_JITTER_NANOS, MIN_JITTER_NANOS + JITTER_PER_NEIGHBOR_NANOS * context.links().size());
  }
}
