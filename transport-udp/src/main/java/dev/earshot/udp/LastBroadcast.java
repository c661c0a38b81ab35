package dev.earshot.udp;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The latest broadcast, which is sent again on each new path so that nobody waits for a beacon. */
final class LastBroadcast {
  private volatile byte @Nullable [] datagram;

  void set(byte[] datagram) {
    this.datagram = datagram;
  }

  boolean exists() {
    return datagram != null;
  }

  /** Does nothing before the first broadcast. */
  void resend(Consumer<byte[]> sender) {
    byte[] last = datagram;
    if (last != null) {
      sender.accept(last);
    }
  }
}
