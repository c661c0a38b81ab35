package dev.earshot.sim;

import java.nio.ByteBuffer;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** What befalls a datagram that is not lost. Each chance is drawn anew for each receiver. */
final class Interference {
  double duplication;
  double corruption;
  double reordering;
  long longestDelay;

  private final Timeline timeline;
  private final RandomGenerator random;

  Interference(Timeline timeline, RandomGenerator random) {
    this.timeline = timeline;
    this.random = random;
  }

  boolean isOff() {
    return duplication == 0 && corruption == 0 && reordering == 0;
  }

  void pass(ByteBuffer datagram, Consumer<ByteBuffer> receiver) {
    for (int copies = happens(duplication) ? 2 : 1; copies > 0; copies--) {
      ByteBuffer copy = happens(corruption) ? damaged(datagram) : datagram;
      if (happens(reordering)) {
        timeline.after(random.nextLong(longestDelay + 1), () -> receiver.accept(copy));
      } else {
        receiver.accept(copy);
      }
    }
  }

  private boolean happens(double chance) {
    return random.nextDouble() < chance;
  }

  /** Returns a copy that is cut short or has one byte changed. */
  private ByteBuffer damaged(ByteBuffer datagram) {
    ByteBuffer copy = ByteBuffer.allocate(datagram.remaining()).put(datagram.duplicate()).flip();
    if (!copy.hasRemaining()) {
      return copy;
    }
    int at = random.nextInt(copy.limit());
    return random.nextBoolean()
        ? copy.limit(at)
        : copy.put(at, (byte) (copy.get(at) ^ random.nextInt(1, 256)));
  }
}
