package dev.earshot.samples.chat;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** The hops to those who are here. A ping may flood the network, so it pings only when asked. */
final class Distances {
  private static final Duration BETWEEN_PINGS = Duration.ofMinutes(2);

  private final Earshot node;
  private final InstantSource clock;
  private final Set<String> here;
  private final Map<String, Integer> lastKnown = new HashMap<>();
  private final Map<String, Instant> pinged = new HashMap<>();
  private boolean isPinging;

  Distances(Earshot node, InstantSource clock, Set<String> here) {
    this.node = node;
    this.clock = clock;
    this.here = here;
  }

  /** Returns the latest distance known, or 0. */
  int hopsTo(String name) {
    if (here.contains(name)) {
      // A neighbour's distance is always known, so whoever has none is no longer a neighbour.
      lastKnown.remove(name, 1);
      node.presenceOf(NodeId.of(name)).hops().ifPresent(hops -> lastKnown.put(name, hops));
    }
    return lastKnown.getOrDefault(name, 0);
  }

  /** Pings, one after the other, those whose distance no recent traffic has shown. */
  void measure() {
    Instant now = clock.instant();
    pinged.values().removeIf(time -> time.plus(BETWEEN_PINGS).isBefore(now));
    for (String name : here) {
      NodeId id = NodeId.of(name);
      if (!isPinging && !pinged.containsKey(name) && node.presenceOf(id).hops().isEmpty()) {
        isPinging = true;
        pinged.put(name, now);
        var unused = node.ping(id).whenComplete((echo, failure) -> onPinged(failure == null));
      }
    }
  }

  void onLeft(String name) {
    lastKnown.remove(name);
    pinged.remove(name);
  }

  private void onPinged(boolean wasAnswered) {
    isPinging = false;
    if (wasAnswered) {
      measure();
    }
  }
}
