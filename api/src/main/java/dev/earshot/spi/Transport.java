package dev.earshot.spi;

import java.nio.ByteBuffer;
import java.util.function.LongConsumer;

/**
 * Carries datagrams between direct neighbours. It may lose, repeat and reorder them.
 *
 * <p>The node sends from one thread. It never changes the bytes of a buffer that was accepted, so a
 * transport may keep the buffer.
 */
public interface Transport {
  /** Takes the datagrams that arrive. */
  @FunctionalInterface
  interface Receiver {
    /**
     * Hands over the buffer's remaining bytes, from any thread. The buffer is free on return.
     *
     * @param from the sender's address, in whatever form {@link #unicast} accepts
     */
    void receive(Object from, ByteBuffer datagram);

    /**
     * Does the same, for a transport that spends something on a sender and must know that it
     * belongs to the network. The node calls back, on any thread and with the sender's run, if the
     * datagram has the network's tag and, where there is a network key, opens with it. The default
     * is for receivers that check nothing: it gives each address a run of its own.
     */
    @Experimental
    default void receive(Object from, ByteBuffer datagram, LongConsumer onOpened) {
      onOpened.accept(from.hashCode());
      receive(from, datagram);
    }
  }

  /** Starts to receive. Called once; an exception fails the node's start. */
  void open(Receiver receiver);

  /** Sends to all neighbours without blocking. Returns false if full; the node tries later. */
  boolean broadcast(ByteBuffer datagram);

  /** Sends to one neighbour without blocking. Returns false if full; the node tries later. */
  default boolean unicast(Object address, ByteBuffer datagram) {
    return broadcast(datagram);
  }

  /**
   * Sends to one neighbour in the way that broadcasts reach it, since unicasts do not. A transport
   * that broadcasts in several places need use only the one where that neighbour is.
   */
  default boolean broadcastTo(Object address, ByteBuffer datagram) {
    return broadcast(datagram);
  }

  /** Returns the largest datagram in bytes, 200 at least. Every node needs the same value. */
  default int maxDatagram() {
    return 1200;
  }

  /** Returns the bit rate of the channel that the neighbours share, or 0 to have it measured. */
  default long bitsPerSecond() {
    return 0;
  }

  /**
   * Returns the share of any hour in which this radio may send, above 0 and up to 1. The node never
   * exceeds it. The setting {@code link.duty} takes its place, as {@code link.rate} does that of
   * {@link #bitsPerSecond}. Both are read once, before {@link #open}.
   */
  default double duty() {
    return 1;
  }

  /**
   * Returns how long a datagram of so many bytes keeps the radio sending, with its preamble and
   * framing, or 0 to have that estimated from the rate. It must not fall as the size grows. The
   * node counts its duty by this, and may call it before {@link #open}.
   */
  default long airtimeNanos(int bytes) {
    return 0;
  }

  /**
   * Sends what it has accepted, if it can, and frees its resources. If the node fails to start, it
   * may call this without {@link #open}.
   */
  void close();
}
