package dev.earshot.mail.exchange;

import static java.util.concurrent.TimeUnit.DAYS;

import dev.earshot.NodeId;
import dev.earshot.spi.Link;
import dev.earshot.spi.Origin;
import dev.earshot.spi.Timers;
import dev.earshot.toolkit.table.BoundedMap;

/** The nodes that have been this one's neighbours in the last week, by their short address. */
public final class Meetings {
  private static final int CAPACITY = 4_096;

  private final BoundedMap<Integer, Boolean> met;
  private int firstMeetings;

  public Meetings(Timers clock) {
    met = new BoundedMap<>(CAPACITY, DAYS.toNanos(7), clock::nanos);
  }

  /** Returns the 4 bytes by which an offer names a reader. */
  static int addressOf(NodeId id) {
    return (int) id.fingerprint();
  }

  /** Notes a link that has just come up or gone down. */
  public void note(Link link) {
    Origin peer = link.peer();
    if (peer != null && met.put(addressOf(peer.id()), true)) {
      firstMeetings++;
    }
  }

  boolean hasMet(int address) {
    return met.get(address) != null;
  }

  int count() {
    return met.size();
  }

  int firstMeetings() {
    return firstMeetings;
  }
}
