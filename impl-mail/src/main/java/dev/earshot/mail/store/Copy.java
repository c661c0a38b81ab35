package dev.earshot.mail.store;

import dev.earshot.NodeId;
import dev.earshot.mail.format.Envelope;
import dev.earshot.spi.MailProtocol.Outgoing;
import org.jspecify.annotations.Nullable;

/** A piece of mail that this node holds, with what differs from one holder to the next. */
public final class Copy {
  /** The share that the author begins with. */
  public static final int FULL_SHARE = 192;

  public static final int MAX_HOPS = 255;

  /** What a copy counts beyond its bytes, so that a bound on bytes also bounds their number. */
  private static final int OVERHEAD_BYTES = 512;

  public final Envelope envelope;
  public final int hops;

  /** How many copies this one stands for, itself included. With 0 it is only for the reader. */
  public int share;

  /** The copies that this node has given out beyond its share. */
  public int extras;

  /** Set if this node is the author. */
  public @Nullable Outgoing posting;

  /** Who handed it over in this run. */
  public @Nullable NodeId giver;

  /** When it was posted, on the {@link MailClock}. */
  long postedAt;

  /** Its place in the order of arrival, which outlasts a restart. */
  long order;

  /** Its place in the list of what is offered to neighbours. */
  long listed;

  boolean stored;

  public Copy(Envelope envelope, long postedAt, int share, int hops) {
    this.envelope = envelope;
    this.postedAt = postedAt;
    this.share = share;
    this.hops = hops;
  }

  public long key() {
    return envelope.key();
  }

  public boolean isOwn() {
    return posting != null;
  }

  public boolean isStored() {
    return stored;
  }

  public long order() {
    return order;
  }

  public long listed() {
    return listed;
  }

  public long ageAt(long millis) {
    return Math.max(0, millis - postedAt);
  }

  public long expiresAt() {
    return postedAt + envelope.lifetimeMillis;
  }

  int cost() {
    return envelope.size() + OVERHEAD_BYTES;
  }
}
