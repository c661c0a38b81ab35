package dev.earshot.core.io;

import dev.earshot.core.metrics.Drops;
import dev.earshot.core.metrics.Drops.Reason;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.metrics.Warnings;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Transport;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;

/** Checks and decrypts each datagram that arrives, and moves it to the protocol thread. */
public final class Inbox implements Transport.Receiver {
  /** Takes the datagrams that are sound, on the protocol thread. */
  public interface Listener {
    /** The gap is the time for which the transport had nothing to hand over before this one. */
    void onDatagram(Object from, ByteBuffer datagram, ByteBuffer frames, long gapNanos);
  }

  private static final int MAX_BACKLOG = 6_000;

  private final ProtocolThread loop;
  private final Envelope envelope;
  private final LongPredicate isOwnRun;
  private final Listener listener;
  private final Drops drops;
  private final Warnings warnings;
  private final Counter datagrams;
  private final Counter bytes;
  private final PerSenderQuota backlog = new PerSenderQuota(MAX_BACKLOG);
  private final IgnoredSenders ignored = new IgnoredSenders();
  private volatile long idleSince;
  private boolean open;

  public Inbox(
      ProtocolThread loop,
      Envelope envelope,
      Meters meters,
      Drops drops,
      Warnings warnings,
      LongPredicate isOwnRun,
      Listener listener) {
    this.loop = loop;
    this.envelope = envelope;
    this.drops = drops;
    this.warnings = warnings;
    this.isOwnRun = isOwnRun;
    this.listener = listener;
    idleSince = loop.nanos();
    datagrams = meters.counter("datagrams.received");
    bytes = meters.counter("bytes.received");
  }

  public Map<String, String> ignoredSenders() {
    return ignored.snapshot();
  }

  /** Lets datagrams through from now on. Those before, which the protocols would miss, are lost. */
  public void open() {
    open = true;
  }

  @Override
  public void receive(Object from, ByteBuffer buffer) {
    receive(from, buffer, run -> {});
  }

  /** What fails the envelope's check is turned away on the caller's thread, and never queued. */
  @Override
  public void receive(Object from, ByteBuffer buffer, LongConsumer onOpened) {
    long gapNanos = loop.nanos() - idleSince;
    ByteBuffer datagram = buffer.slice();
    Reason fault =
        datagram.limit() > Limits.DATAGRAM_BYTES ? Reason.OVERSIZED : envelope.check(datagram);
    if (fault != null) {
      refuse(fault, from, datagram);
    } else if (loop.executesAtOnce()) {
      loop.guard(() -> accept(from, datagram, gapNanos, onOpened));
    } else if (backlog.tryAcquire(from)) {
      ByteBuffer copy = ByteBuffer.allocate(datagram.limit()).put(datagram).flip();
      loop.execute(
          () -> {
            backlog.release(from);
            accept(from, copy, gapNanos, onOpened);
          });
    } else {
      drops.count(Reason.BACKLOG);
    }
    idleSince = loop.nanos();
  }

  private void accept(Object from, ByteBuffer datagram, long gapNanos, LongConsumer onOpened) {
    if (!open || isOwnRun.test(Envelope.run(datagram))) {
      return;
    }
    ByteBuffer frames = envelope.open(datagram);
    if (frames == null) {
      refuse(Reason.KEY, from, datagram);
      return;
    }
    datagrams.increment();
    bytes.add(datagram.limit());
    onOpened.accept(Envelope.run(datagram));
    listener.onDatagram(from, datagram, frames, gapNanos);
  }

  private void refuse(Reason fault, Object from, ByteBuffer datagram) {
    drops.count(fault);
    if (fault == Reason.FOREIGN && Envelope.isOfThisVersion(datagram)) {
      ignored.note(from, "network");
    } else if (fault == Reason.VERSION) {
      warn(
          "version",
          from,
          "are in another version of Earshot's wire format than " + Envelope.VERSION);
    } else if (fault == Reason.KEY && !Envelope.isSealed(datagram)) {
      warn("key-absent", from, "are not sealed with a network key, though this node has one");
    } else if (fault == Reason.KEY && envelope.hasKey()) {
      warn("key-wrong", from, "are sealed with another network key than this node's");
    } else if (fault == Reason.KEY) {
      warn("key-needed", from, "are sealed with a network key, though this node has none");
    }
  }

  private void warn(String topic, Object from, String fault) {
    ignored.note(from, topic);
    if (!warnings.has(topic)) {
      warnings.once(topic, "Datagrams from %s %s, and are ignored.".formatted(from, fault));
    }
  }
}
