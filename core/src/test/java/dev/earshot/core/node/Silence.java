package dev.earshot.core.node;

import dev.earshot.spi.Transport;
import java.nio.ByteBuffer;

/** A transport that carries nothing. */
class Silence implements Transport {
  boolean closed;

  @Override
  public void open(Receiver receiver) {}

  @Override
  public boolean broadcast(ByteBuffer datagram) {
    return true;
  }

  @Override
  public void close() {
    closed = true;
  }
}
