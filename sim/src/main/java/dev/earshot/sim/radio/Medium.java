package dev.earshot.sim.radio;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A channel that all stations share. */
interface Medium {
  /** Queues a datagram for one station, or with null for all, unless the sender's queue is full. */
  boolean offer(Station from, @Nullable Station to, ByteBuffer datagram);
}
