package dev.earshot.core.io;

/** A neighbour as a unicast needs it. */
public interface Addressee {
  long run();

  /** Returns its address, in the transport's own form. */
  Object address();

  /** Returns the revision of the wire format that it understands. */
  int revision();

  /** Tells whether its datagrams go by the transport's broadcast, since unicasts do not arrive. */
  default boolean isFallback() {
    return false;
  }

  /** Tells whether its multicasts arrive by several ways, of which any may be the way back. */
  default boolean isHeardTwice() {
    return false;
  }

  /** Tells whether its next datagram should say that one of its own unicasts has arrived. */
  default boolean isOwedReceipt() {
    return false;
  }

  /** Learns that the transport was offered a datagram for it, and whether a receipt left in it. */
  default void onUnicast(boolean withReceipt) {}
}
