package dev.earshot.services;

import dev.earshot.Match;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicBoolean;

/** What this node has learned of one instance, for as long as it is listed. */
final class Listing {
  final InstanceId id;
  final boolean isOverMesh;
  final DirectAddress direct;

  /** The distance when it was first listed, which gives a rank that holds still. */
  final int firstHops;

  /** The number of its last pick. */
  volatile long turn;

  private final Setup setup;
  private final AtomicBoolean hasPinged = new AtomicBoolean();
  private volatile OptionalInt lastKnownHops;

  Listing(Setup setup, InstanceId id, Service service, Match first) {
    this.setup = setup;
    this.id = id;
    isOverMesh = service.isOverMesh();
    direct = new DirectAddress(setup, id, isOverMesh, service.host());
    lastKnownHops = first.hops();
    firstHops = first.hops().orElse(Integer.MAX_VALUE);
  }

  /** Returns the distance that the node knows now, or else the last that it knew. */
  OptionalInt hops() {
    OptionalInt now = currentHops();
    if (now.isPresent()) {
      lastKnownHops = now;
    }
    return lastKnownHops;
  }

  /** Has an unknown distance measured, once. The next pick can then go by it. */
  void measureIfUnknown() {
    if (hops().isEmpty() && !hasPinged.getAndSet(true)) {
      var unused =
          setup
              .node
              .ping(id.node())
              .thenAccept(echo -> lastKnownHops = OptionalInt.of(echo.hops()));
    }
  }

  private OptionalInt currentHops() {
    try {
      return setup.node.presenceOf(id.node()).hops();
    } catch (IllegalStateException e) {
      return OptionalInt.empty(); // The node runs without presence.
    }
  }
}
