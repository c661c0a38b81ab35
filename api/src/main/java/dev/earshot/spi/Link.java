package dev.earshot.spi;

import org.jspecify.annotations.Nullable;

/** A two-way link to one run of a direct neighbour. The object stays the same while it is up. */
@Experimental
public interface Link {
  /** Why a link went down. */
  enum End {
    /** The neighbour said goodbye, or has fallen asleep. */
    GOODBYE,
    /** It fell silent, or stopped hearing this node. */
    LOST
  }

  /** Returns the neighbour's id and run, or null if it is private and not a friend. */
  @Nullable Origin peer();

  /** Returns the neighbour's run id. */
  long run();

  /** Returns the tokens that announce its id: the id's fingerprint, or its aliases. */
  long[] nameTokens();

  /** Returns the token that stands for its run, whether or not it announces that. */
  long runToken();

  /** Returns the measured share of its multicasts that do not arrive, from 0 to 1. */
  double loss();

  /** Returns when it was last heard, on the monotonic clock. */
  long lastHeardNanos();

  boolean isUp();

  /** Tells whether the node has begun to doubt the link, and is probing it. */
  boolean isInDoubt();

  /**
   * Tells whether the neighbour sleeps. Only presence and neighbour providers keep such a link. For
   * the others it goes down as with a goodbye, and a new one comes up when the neighbour wakes.
   */
  default boolean isAsleep() {
    return false;
  }

  /** Tells whether the neighbour is a leaf, and so passes nothing on. */
  default boolean isLeaf() {
    return false;
  }

  /**
   * Returns how long an answer may take before a loss is likely: the retransmission timeout of RFC
   * 6298, from the one estimate of the RTT that the node and all its protocols share.
   */
  default long timeoutNanos() {
    return 1_000_000_000;
  }

  /**
   * Returns the same for a multicast and its multicast answer. That takes much longer where an
   * access point holds multicast for stations that sleep.
   */
  default long multicastTimeoutNanos() {
    return timeoutNanos();
  }

  /** Adds a measured round trip to that estimate. */
  default void onRoundTrip(long nanos) {}

  /**
   * Returns the neighbour's revision of the wire format. Revision 0 skips the frames that later
   * ones have added, and so must be served without them.
   */
  default int revision() {
    return 0;
  }
}
