package dev.earshot.sim.measure;

/** The right and wrong answers about presence, and the traffic, in some period. */
public final class Counts {
  long correct;
  long falselyAbsent;
  long stale;
  long unknownIds;
  long unknownIdsPresent;
  public long bytes;
  public double nodeSeconds;

  /** The part of the node seconds in which the channel was busy, or NaN without a channel. */
  public double busySeconds;

  void addPair(boolean reachable, boolean present) {
    correct += reachable && present ? 1 : 0;
    falselyAbsent += reachable && !present ? 1 : 0;
    stale += present && !reachable ? 1 : 0;
  }

  public void add(Counts other) {
    correct += other.correct;
    falselyAbsent += other.falselyAbsent;
    stale += other.stale;
    unknownIds += other.unknownIds;
    unknownIdsPresent += other.unknownIdsPresent;
    bytes += other.bytes;
    nodeSeconds += other.nodeSeconds;
    busySeconds += other.busySeconds;
  }

  public double falseAbsence() {
    return (double) falselyAbsent / (correct + falselyAbsent);
  }

  public double stalePresence() {
    return (double) stale / (correct + stale);
  }

  public double falsePresence() {
    return (double) unknownIdsPresent / unknownIds;
  }

  public double channelLoad() {
    return busySeconds / nodeSeconds;
  }

  public double bytesPerSecond() {
    return bytes / nodeSeconds;
  }
}
