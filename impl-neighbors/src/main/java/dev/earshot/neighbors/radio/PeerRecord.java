package dev.earshot.neighbors.radio;

import dev.earshot.NodeId;

/**
 * What the node has seen of one peer, in node time.
 *
 * @param linked whether it is a neighbour
 * @param since when it last became a neighbour, or ceased to be one
 * @param firstMet when the first encounter began
 * @param together the length of all encounters that are over
 * @param meetings the number of encounters
 * @param leaving whether its beacon is overdue or, once it has gone, whether it said goodbye
 * @param loss the link's loss when it was last measured
 * @param usualLoss a moving average of that
 */
record PeerRecord(
    NodeId id,
    boolean linked,
    long since,
    long firstMet,
    long together,
    int meetings,
    boolean leaving,
    float loss,
    float usualLoss) {
  /** The beacon intervals over which the usual loss is averaged. */
  private static final int LOSS_BEACONS = 16;

  /** Returns the record of a peer that has not been a neighbour since that time. */
  static PeerRecord stranger(NodeId id, long since) {
    return new PeerRecord(id, false, since, since, 0, 0, false, 0, 0);
  }

  PeerRecord met(long time) {
    return new PeerRecord(id, true, time, firstMet, together, meetings + 1, false, 0, 0);
  }

  PeerRecord parted(long time, boolean goodbye) {
    long end = Math.max(since, time);
    return new PeerRecord(
        id, false, end, firstMet, together + end - since, meetings, goodbye, loss, loss);
  }

  /** Returns this very record if the measurement changes nothing. */
  PeerRecord measured(boolean overdue, float latest) {
    if (overdue == leaving && latest == loss && latest == usualLoss) {
      return this;
    }
    float usual = usualLoss + (latest - usualLoss) / LOSS_BEACONS;
    return new PeerRecord(id, linked, since, firstMet, together, meetings, overdue, latest, usual);
  }
}
