package dev.earshot.core.link;

import dev.earshot.NodeId;
import dev.earshot.core.schedule.Channel;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import dev.earshot.spi.Origin;
import org.jspecify.annotations.Nullable;

/** A neighbour, from the moment that its link is two-way. */
public final class PeerLink implements Link {
  public final Neighbor neighbor;
  public final Introduction introduction;
  private final @Nullable Origin peer;
  private final Channel channel;

  /** Takes the name that the neighbour gave, or that a friend's alias stands for. */
  PeerLink(Neighbor neighbor, Introduction introduction, @Nullable NodeId name, Channel channel) {
    this.channel = channel;
    this.neighbor = neighbor;
    this.introduction = introduction;
    this.peer = name == null ? null : new Origin(name, neighbor.run());
  }

  @Override
  public @Nullable Origin peer() {
    return peer;
  }

  @Override
  public long run() {
    return neighbor.run();
  }

  @Override
  public long[] nameTokens() {
    return introduction.tokens();
  }

  @Override
  public long runToken() {
    return introduction.runToken(neighbor.run());
  }

  @Override
  public double loss() {
    return neighbor.loss().value();
  }

  @Override
  public long lastHeardNanos() {
    return neighbor.lastHeardAt();
  }

  /**
   * The estimate may come from small datagrams on an idle channel, so a large one is allowed for.
   */
  @Override
  public long timeoutNanos() {
    return neighbor.rtt.timeoutNanos() + channel.fullAirtimeNanos();
  }

  @Override
  public long multicastTimeoutNanos() {
    return Math.max(timeoutNanos(), neighbor.multicastRtt.timeoutNanos());
  }

  @Override
  public void onRoundTrip(long nanos) {
    neighbor.rtt.add(Math.max(0, nanos));
  }

  @Override
  public int revision() {
    return introduction.revision();
  }

  @Override
  public boolean isUp() {
    return equals(neighbor.link());
  }

  @Override
  public boolean isAsleep() {
    return neighbor.isAsleep();
  }

  @Override
  public boolean isLeaf() {
    return neighbor.leaf.isLeaf();
  }

  @Override
  public boolean isInDoubt() {
    return neighbor.probe.goal != ProbeState.Goal.NONE;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  /** Not the identity hash, so that a map of links has the same order in every JVM. */
  @Override
  public int hashCode() {
    return (int) Hashes.mix(neighbor.run());
  }

  @Override
  public String toString() {
    return peer == null ? "%016x".formatted(neighbor.run()) : peer.id().toString();
  }
}
