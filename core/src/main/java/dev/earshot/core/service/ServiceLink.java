package dev.earshot.core.service;

import dev.earshot.core.link.PeerLink;
import dev.earshot.spi.Link;
import dev.earshot.spi.Origin;
import org.jspecify.annotations.Nullable;

/**
 * A link as one protocol sees it. It goes down for that protocol, though the node keeps the link,
 * when the neighbour falls asleep or the link becomes a leaf's side link.
 */
final class ServiceLink implements Link {
  final PeerLink link;
  private boolean isOpen = true;

  ServiceLink(PeerLink link) {
    this.link = link;
  }

  void close() {
    isOpen = false;
  }

  @Override
  public boolean isUp() {
    return isOpen && link.isUp();
  }

  @Override
  public @Nullable Origin peer() {
    return link.peer();
  }

  @Override
  public long run() {
    return link.run();
  }

  @Override
  public long[] nameTokens() {
    return link.nameTokens();
  }

  @Override
  public long runToken() {
    return link.runToken();
  }

  @Override
  public double loss() {
    return link.loss();
  }

  @Override
  public long lastHeardNanos() {
    return link.lastHeardNanos();
  }

  @Override
  public boolean isInDoubt() {
    return link.isInDoubt();
  }

  @Override
  public boolean isAsleep() {
    return link.isAsleep();
  }

  @Override
  public boolean isLeaf() {
    return link.isLeaf();
  }

  @Override
  public long timeoutNanos() {
    return link.timeoutNanos();
  }

  @Override
  public long multicastTimeoutNanos() {
    return link.multicastTimeoutNanos();
  }

  @Override
  public int revision() {
    return link.revision();
  }

  @Override
  public String toString() {
    return link.toString();
  }

  @Override
  public void onRoundTrip(long nanos) {
    link.onRoundTrip(nanos);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  /** Not the identity hash, so that a map of links has the same order in every JVM. */
  @Override
  public int hashCode() {
    return link.hashCode();
  }
}
