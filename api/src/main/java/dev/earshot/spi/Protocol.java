package dev.earshot.spi;

import java.nio.ByteBuffer;

/**
 * A single-threaded state machine that acts only through its {@link Context}.
 *
 * <p>Frames come only from two-way neighbours that run the same protocol in the same shape. A
 * buffer is valid during the call alone. To refuse a frame, throw {@link MalformedFrameException}
 * or read past its end; the node counts it.
 */
@Experimental
public interface Protocol {
  /** The bytes that one protocol may put into a beacon, even on the smallest transport. */
  int MIN_BEACON_ROOM = 32;

  /** Describes the settings that neighbours must share to understand each other's frames. */
  default String shape() {
    return "";
  }

  /**
   * Tells whether it wants all the links of a leaf. It must then pass nothing on while {@link
   * Context#isLeaf} holds. Otherwise a leaf has just one link, to its parent, as both ends see it.
   */
  default boolean usesSideLinks() {
    return false;
  }

  /** Called first, once every provider of the node exists. */
  default void onStart() {}

  void onFrame(Link from, ByteBuffer frame);

  /** Called once a beacon interval. Frames that it multicasts travel with that beacon. */
  default void onBeaconInterval() {}

  /**
   * Writes this protocol's part of a beacon, or nothing. The buffer has at least {@link
   * #MIN_BEACON_ROOM} bytes of room, and more where datagrams are large.
   */
  default void writeBeacon(ByteBuffer out) {}

  /** Takes the part that a neighbour wrote into its beacon. */
  default void onBeacon(Link from, ByteBuffer part) {}

  /**
   * Called when the node answers a stranger. A frame that is multicast now goes with the answer, so
   * the stranger has it the moment that its side of the link comes up.
   */
  default void onIntroduction() {}

  default void onLinkUp(Link link) {}

  default void onLinkDown(Link link, Link.End end) {}

  /** Called when someone may have become present or absent, or have fallen asleep or woken. */
  default void onPresenceChanged() {}

  /** Called when a queue that refused one of its frames has room again. */
  default void onWritable() {}

  /** Tells whether it has caught up with its neighbours. Asked until the node is ready. */
  default boolean isSettled() {
    return true;
  }

  /** Called last. Frames that it queues go out ahead of the node's goodbye. */
  default void onClose() {}
}
