package dev.earshot.core.service;

import dev.earshot.NodeId;
import dev.earshot.Presence;
import dev.earshot.core.link.LocalRun;
import dev.earshot.core.security.Aliases;
import dev.earshot.spi.Origin;
import dev.earshot.spi.PresenceProtocol.View;
import java.util.OptionalInt;
import java.util.function.Predicate;

/** Answers for names from the presence protocol's latest view of tokens. Safe from any thread. */
public final class PresenceView {
  public static final View NOBODY = new Uniform(false);

  /** What protocols see while presence is off. */
  static final View EVERYBODY = new Uniform(true);

  private record Uniform(boolean present) implements View {
    @Override
    public boolean contains(long token) {
      return present;
    }

    @Override
    public boolean isFading(long token) {
      return false;
    }

    @Override
    public double falsePositiveChance() {
      return present ? 1 : 0;
    }
  }

  private final LocalRun self;
  private final NodeId id;
  private final Aliases friendAliases;
  private final boolean hasFriends;
  private final Distances distances;
  private volatile View view = NOBODY;

  PresenceView(LocalRun self, Distances distances) {
    this.distances = distances;
    this.self = self;
    this.id = self.origin().id();
    this.friendAliases = self.aliases();
    this.hasFriends = !friendAliases.friends().isEmpty();
  }

  public void publish(View view) {
    this.view = view;
  }

  /** Returns who is present now, whatever views are published later. */
  Predicate<NodeId> snapshot() {
    View current = view;
    return peer -> isPresentIn(current, peer);
  }

  public boolean isPresent(NodeId peer) {
    return isPresentIn(view, peer);
  }

  private boolean isPresentIn(View current, NodeId peer) {
    if (current.contains(peer.fingerprint()) || peer.equals(id)) {
      return true;
    }
    if (hasFriends) {
      for (long alias : friendAliases.aliasesOf(peer)) {
        if (current.contains(alias)) {
          return true;
        }
      }
    }
    return false;
  }

  boolean isPresent(Origin origin) {
    return origin.equals(self.origin())
        || (isPresent(origin.id()) && view.contains(origin.token()));
  }

  /** An answer may outrun presence, so this also knows of a peer that was heard of just now. */
  OptionalInt distanceTo(NodeId peer) {
    Presence presence = presenceOf(peer);
    return presence.isPresent() ? presence.hops() : distances.to(peer, false, -1);
  }

  public Presence presenceOf(NodeId peer) {
    if (peer.equals(id)) {
      return Presence.present(OptionalInt.of(0), false, 0);
    }
    View current = view;
    long[] aliases = friendAliases.aliasesOf(peer);
    double chance = Math.min(1, current.falsePositiveChance() * (1 + aliases.length));
    Presence best = Presence.absent(chance);
    for (int i = 0; i <= aliases.length; i++) {
      long token = i < aliases.length ? aliases[i] : peer.fingerprint();
      if (current.contains(token) && (!best.isPresent() || best.isFading())) {
        OptionalInt distance = distances.to(peer, true, current.hops(token));
        best = Presence.present(distance, current.isFading(token), chance);
      }
    }
    return best;
  }
}
