package dev.earshot.core.link;

/**
 * Refuses a neighbour's sealed datagrams from before the echo that proved it alive. Those are the
 * ones that a {@link ReplayWindow} cannot know, since they may have been read by an earlier run of
 * this node, or over an earlier link.
 */
final class DatagramReplayFloor {
  /** A datagram further back than this might pass for new once its counter has wrapped. */
  private static final long MAX_SERIAL_LAG = 1L << 30;

  private boolean proven;
  private long floor;
  private long latest;

  boolean accept(long serial) {
    if (proven && serial - floor < 0) {
      return false;
    }
    if (proven && serial - floor > MAX_SERIAL_LAG) {
      floor = serial - MAX_SERIAL_LAG;
    }
    latest = serial;
    return true;
  }

  /** Takes the datagram that was last accepted as the proof. */
  void refuseEarlier() {
    proven = true;
    floor = latest;
  }
}
