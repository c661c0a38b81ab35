package dev.earshot.core.service;

import dev.earshot.NodeId;
import dev.earshot.Presence;
import dev.earshot.core.link.LocalRun;
import dev.earshot.core.security.Aliases;
import dev.earshot.spi.Origin;
import dev.earshot.spi.PresenceProtocol.View;
import java.util.Arrays;
import java.util.OptionalInt;
import java.util.Set;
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

  /** Adds the tokens that are known to be present in another way. */
  private record Extended(View view, Set<Long> also) implements View {
    @Override
    public boolean contains(long token) {
      return view.contains(token) || also.contains(token);
    }

    @Override
    public int hops(long token) {
      return view.contains(token) ? view.hops(token) : -1;
    }

    @Override
    public boolean isFading(long token) {
      return !also.contains(token) && view.isFading(token);
    }

    @Override
    public double falsePositiveChance() {
      return view.falsePositiveChance();
    }
  }

  private final LocalRun self;
  private final NodeId id;
  private final Aliases friendAliases;
  private final boolean hasFriends;
  private final Distances distances;
  private volatile View view = NOBODY;
  private volatile Set<Long> asleep = Set.of();
  private Set<Long> alsoPresent = Set.of();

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

  void publishWithRoles(View view) {
    publish(alsoPresent.isEmpty() ? view : new Extended(view, alsoPresent));
  }

  /** Takes sets that never change afterwards. */
  void setRoles(Set<Long> alsoPresent, Set<Long> asleep) {
    this.alsoPresent = alsoPresent;
    this.asleep = asleep;
  }

  boolean isAnyAsleep() {
    return !asleep.isEmpty();
  }

  boolean isAsleep(NodeId peer) {
    Set<Long> tokens = asleep;
    return !tokens.isEmpty()
        && (tokens.contains(peer.fingerprint())
            || Arrays.stream(friendAliases.aliasesOf(peer)).anyMatch(tokens::contains));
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
      return Presence.present(OptionalInt.of(0), false, 0).withAsleep(isAsleep(peer));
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
    return best.withAsleep(isAsleep(peer));
  }
}
