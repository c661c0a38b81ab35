package dev.earshot.sim.radio;

import dev.earshot.sim.time.EventQueue;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** Duplicates, corrupts and reorders datagrams. Each chance is drawn anew for each receiver. */
public final class Impairments {
  public double duplication;
  public double corruption;
  public double reordering;
  public long maxDelayNanos;

  private final EventQueue events;
  private final RandomGenerator random;

  public Impairments(EventQueue events, RandomGenerator random) {
    this.events = events;
    this.random = random;
  }

  boolean isOff() {
    return duplication == 0 && corruption == 0 && reordering == 0;
  }

  void apply(ByteBuffer datagram, Consumer<ByteBuffer> receiver) {
    for (int copies = happens(duplication) ? 2 : 1; copies > 0; copies--) {
      ByteBuffer copy = happens(corruption) ? corrupted(datagram) : datagram;
      if (happens(reordering)) {
        events.after(random.nextLong(maxDelayNanos + 1), () -> receiver.accept(copy));
      } else {
        receiver.accept(copy);
      }
    }
  }

  private boolean happens(double chance) {
    return random.nextDouble() < chance;
  }

  /** Returns a copy that is cut short or has one byte changed. */
  private ByteBuffer corrupted(ByteBuffer datagram) {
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
