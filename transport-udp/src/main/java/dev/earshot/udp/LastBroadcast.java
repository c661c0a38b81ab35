package dev.earshot.udp;

import io.vertx.core.buffer.Buffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The latest broadcast, which is sent again on each new path so that nobody waits for a beacon. */
final class LastBroadcast {
  private volatile @Nullable Buffer datagram;

  void set(Buffer datagram) {
    this.datagram = datagram;
  }

  /** Does nothing before the first broadcast. */
  void resend(Consumer<Buffer> sender) {
    Buffer last = datagram;
    if (last != null) {
      sender.accept(last);
    }
  }
}
