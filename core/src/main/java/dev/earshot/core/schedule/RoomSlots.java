package dev.earshot.core.schedule;

import dev.earshot.spi.Hashes;
import dev.earshot.spi.Timers;

/**
 * Turns without collisions, for slow radios that all hear each other. The end of a datagram is a
 * moment that they all know, and from it on time is cut into slots that each hold a full datagram.
 * The datagram's tag shuffles the nodes, and each takes the slot of its place. So the first node
 * that has something to send is heard by all before the next may begin.
 */
public final class RoomSlots {
  /** The part of a slot that is left for the modems' delays. */
  private static final int GUARDS_PER_SLOT = 10;

  private final Timers clock;
  private final Channel channel;
  private long ownRun;
  private long[] otherRuns = {};
  private int tag;
  private long beganAt;

  RoomSlots(Timers clock, Channel channel) {
    this.clock = clock;
    this.channel = channel;
    beganAt = clock.nanos();
  }

  /** Takes the other nodes of the room, or none if the neighbours do not all hear each other. */
  public void setRoom(long ownRun, long[] otherRuns) {
    this.ownRun = ownRun;
    this.otherRuns = otherRuns;
  }

  /** Begins the slots anew from the end of a datagram, which for an own one lies ahead. */
  public void onDatagram(int tag, long endsInNanos) {
    this.tag = tag;
    beganAt = clock.nanos() + endsInNanos;
  }

  boolean isInRoom() {
    return otherRuns.length > 0;
  }

  /** Returns the time in which each node has a slot. */
  long cycleNanos() {
    return (otherRuns.length + 1) * (channel.fullAirtimeNanos() + 2 * guardNanos());
  }

  /** Returns the time until this node's next slot, or 0 if that has just begun. */
  long waitNanos() {
    long own = Hashes.of(ownRun, tag);
    int place = 0;
    for (long run : otherRuns) {
      place += Hashes.of(run, tag) < own ? 1 : 0;
    }
    long first = beganAt + guardNanos() + place * (cycleNanos() / (otherRuns.length + 1));
    long late = clock.nanos() - first;
    if (late < 0) {
      return -late;
    }
    return late % cycleNanos() <= guardNanos() ? 0 : cycleNanos() - late % cycleNanos();
  }

  private long guardNanos() {
    return channel.fullAirtimeNanos() / GUARDS_PER_SLOT;
  }
}
