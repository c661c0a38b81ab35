package dev.earshot.core.link;

import dev.earshot.core.schedule.Channel;
import java.util.Collection;

/**
 * What the beacons on a slow link show of who hears whom. Each states how many nodes its sender
 * hears, and the sum of their runs and its own. Nodes with equal sums are in one room.
 */
final class Neighborhood {
  /** Two nodes alone seldom collide, and two twins in a mesh are no room. */
  private static final int MIN_AGREEING = 2;

  private final LocalRun self;
  private final Collection<Neighbor> neighbors;
  private final Channel channel;

  /** Takes a live view of all that the node hears. */
  Neighborhood(LocalRun self, Collection<Neighbor> neighbors, Channel channel) {
    this.self = self;
    this.neighbors = neighbors;
    this.channel = channel;
  }

  /** Returns the most nodes that this one or a linked neighbour hears, with the hearer counted. */
  int crowd() {
    int crowd = neighbors.size() + 1;
    for (Neighbor neighbor : neighbors) {
      crowd = Math.max(crowd, neighbor.link() == null ? 0 : neighbor.statedCrowd());
    }
    return crowd;
  }

  boolean hasRevision0() {
    return neighbors.stream().anyMatch(each -> each.link() != null && each.revision() == 0);
  }

  BeaconFrame beacon(int revocations, long intervalNanos) {
    return channel.facts().isSlow()
        ? new BeaconFrame(revocations, intervalNanos, neighbors.size() + 1, sum())
        : new BeaconFrame(revocations, intervalNanos, 0, (char) 0);
  }

  /** Tells the channel whom the node contends with, after a beacon or a change of the table. */
  void update() {
    channel.setNeighbors(neighbors.size());
    if (channel.facts().isSlow()) {
      char sum = sum();
      long agreeing = neighbors.stream().filter(each -> each.statedCrowdSum() == sum).count();
      boolean isRoom = agreeing >= MIN_AGREEING && 2 * agreeing >= neighbors.size();
      channel.setCrowd(crowd());
      channel.room.setRoom(
          self.run(), isRoom ? neighbors.stream().mapToLong(Neighbor::run).toArray() : new long[0]);
    }
  }

  private char sum() {
    return (char) (self.run() + neighbors.stream().mapToLong(Neighbor::run).sum());
  }
}
