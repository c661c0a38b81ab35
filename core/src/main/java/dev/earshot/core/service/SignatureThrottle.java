package dev.earshot.core.service;

import dev.earshot.core.io.PerSenderQuota;
import dev.earshot.core.link.PeerLink;
import dev.earshot.core.metrics.Drops;
import dev.earshot.core.metrics.Drops.Reason;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Signatures;
import dev.earshot.toolkit.time.Alarm;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Holds back frames while signatures have had their share of the protocol thread. Neighbours are
 * then served in turn, and each turn lasts until the share is used up again. So a neighbour that
 * sends many signatures delays mostly itself.
 */
public final class SignatureThrottle {
  private static final int MAX_FRAMES = 2_048;

  private final Signatures signatures;
  private final Drops drops;
  private final Alarm alarm;
  private final PerSenderQuota quota = new PerSenderQuota(MAX_FRAMES);
  private final Map<PeerLink, ArrayDeque<Runnable>> waiting = new LinkedHashMap<>();

  public SignatureThrottle(ProtocolThread loop, Signatures signatures, Drops drops) {
    this.signatures = signatures;
    this.drops = drops;
    alarm = new Alarm(loop, this::serve);
  }

  boolean isOn() {
    return signatures.delayNanos() > 0 || !waiting.isEmpty();
  }

  /** Has the reader, which must not throw, called with a copy of the frame when its turn comes. */
  void add(PeerLink from, ByteBuffer frame, Consumer<ByteBuffer> reader) {
    if (!quota.tryAcquire(from.neighbor.firstAddress)) {
      drops.count(Reason.THROTTLED);
      return;
    }
    ByteBuffer copy = ByteBuffer.allocate(frame.remaining()).put(frame).flip();
    waiting.computeIfAbsent(from, unused -> new ArrayDeque<>()).add(() -> reader.accept(copy));
    alarm.within(signatures.delayNanos());
  }

  /** Reads at once what a neighbour said before its goodbye. */
  void release(PeerLink link) {
    ArrayDeque<Runnable> frames = waiting.remove(link);
    while (frames != null && !frames.isEmpty()) {
      readNext(link, frames);
    }
  }

  private void readNext(PeerLink link, ArrayDeque<Runnable> frames) {
    quota.release(link.neighbor.firstAddress);
    Runnable next = frames.remove();
    if (link.isUp()) {
      next.run();
    }
  }

  private void serve() {
    while (!waiting.isEmpty() && signatures.delayNanos() == 0) {
      PeerLink link = waiting.keySet().iterator().next();
      ArrayDeque<Runnable> frames = waiting.remove(link);
      while (frames != null && !frames.isEmpty() && signatures.delayNanos() == 0) {
        readNext(link, frames);
      }
      if (frames != null && !frames.isEmpty()) {
        waiting.put(link, frames);
      }
    }
    if (!waiting.isEmpty()) {
      alarm.within(signatures.delayNanos());
    }
  }
}
