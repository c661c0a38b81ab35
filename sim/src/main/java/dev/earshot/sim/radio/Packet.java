package dev.earshot.sim.radio;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A datagram on one hop over the shared channel, through all of its attempts. */
final class Packet {
  final Station origin;

  /** The station that it is meant for, or null for all. */
  final @Nullable Station destination;

  final ByteBuffer datagram;
  int retries;

  /** Set once a copy has arrived, so that a retry after a lost acknowledgement is filtered out. */
  boolean received;

  Packet(Station origin, @Nullable Station destination, ByteBuffer datagram) {
    this.origin = origin;
    this.destination = destination;
    this.datagram = datagram;
  }

  Packet forNextHop() {
    return new Packet(origin, destination, datagram);
  }
}
