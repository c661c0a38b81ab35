package dev.earshot.core.io;

import static java.util.Objects.requireNonNull;

import dev.earshot.core.config.LinkFacts;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Transport;
import dev.earshot.toolkit.radio.AirBudget;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Puts the envelope around frames, and hands the datagrams to the transport. Every datagram leaves
 * through here, so this is where the duty is held.
 */
public final class Outbox {
  private final ProtocolThread loop;
  private final Envelope envelope;
  private final Counter datagrams;
  private final Counter bytes;
  private @Nullable Transport transport;
  private @Nullable DutyLimit duty;
  private boolean broadcastsAll;
  private int maxUnsealed;
  private long run;
  private int multicastCounter;
  private int unicastCounter;
  private int lastTag;

  public Outbox(ProtocolThread loop, Envelope envelope, Meters meters) {
    this.loop = loop;
    this.envelope = envelope;
    datagrams = meters.counter("datagrams.sent");
    bytes = meters.counter("bytes.sent");
  }

  /** Takes the transport, which is made later because its provider's context has this outbox. */
  public void attach(Transport transport, LinkFacts facts) {
    this.transport = transport;
    int maxDatagram = facts.maxDatagram();
    if (maxDatagram < Limits.MIN_DATAGRAM_BYTES) {
      throw new IllegalArgumentException(
          "The transport's maxDatagram() is %d bytes; Earshot needs at least %d."
              .formatted(maxDatagram, Limits.MIN_DATAGRAM_BYTES));
    }
    maxUnsealed = maxDatagram - envelope.overhead();
    AirBudget budget = facts.budget();
    duty = budget != null && budget.hasDuty() ? new DutyLimit(loop, budget) : null;
    broadcastsAll = facts.isSlow();
  }

  /** Returns the time until the duty allows so many such datagrams, with that share in reserve. */
  public long dutyWaitNanos(int frameBytes, long datagrams, double reserve) {
    return duty == null ? 0 : duty.waitNanos(datagramBytes(frameBytes), datagrams, reserve);
  }

  /** Returns the size of a multicast with that many bytes of frames, or else of a full one. */
  public int datagramBytes(int frameBytes) {
    return Envelope.HEADER_BYTES + Math.min(frameBytes, multicastRoom()) + envelope.overhead();
  }

  /** Returns how many bytes of frames a multicast holds. */
  public int multicastRoom() {
    return maxUnsealed - Envelope.HEADER_BYTES;
  }

  /** Sends under this run id from now on, with counters that say nothing of the last one. */
  public void beginRun(long run) {
    this.run = run;
    envelope.beginRun(loop.random());
    multicastCounter = 0;
    unicastCounter = 0;
  }

  /** Returns the tag of the last datagram that left. */
  public int lastTag() {
    return lastTag;
  }

  public int maxFrame() {
    return maxUnsealed - Envelope.UNICAST_HEADER_BYTES - Envelope.FRAME_HEADER_BYTES;
  }

  /** Returns a buffer with the header written, and room for up to that many bytes of frames. */
  public ByteBuffer begin(@Nullable Addressee to, int frameBytes) {
    int header = to == null ? Envelope.HEADER_BYTES : Envelope.UNICAST_HEADER_BYTES;
    ByteBuffer plain = ByteBuffer.allocate(Math.min(maxUnsealed, header + frameBytes));
    envelope.putHeader(plain, run, to == null ? multicastCounter : unicastCounter, to);
    return plain;
  }

  /** Sends a datagram of one frame, and returns what {@link #send(Addressee, ByteBuffer)} does. */
  public int send(@Nullable Addressee to, int type, ByteBuffer body) {
    ByteBuffer plain = begin(to, Envelope.frameSize(body.remaining()));
    Envelope.putFrame(plain, type, body);
    return send(to, plain);
  }

  /**
   * Sends a filled buffer from {@link #begin}. Returns its size, or 0 if the transport is full or
   * the duty is spent.
   */
  public int send(@Nullable Addressee to, ByteBuffer plain) {
    ByteBuffer datagram = envelope.finish(plain.flip());
    int length = datagram.limit();
    int tag = Envelope.tag(datagram);
    if ((duty != null && duty.waitNanos(length, 1, 0) > 0) || !offer(datagram, to)) {
      return 0;
    }
    if (duty != null) {
      duty.spend(length);
    }
    if (to == null) {
      multicastCounter++;
    } else {
      unicastCounter++;
    }
    lastTag = tag;
    datagrams.increment();
    bytes.add(length);
    return length;
  }

  /** A datagram at which the transport throws counts as sent and lost. */
  private boolean offer(ByteBuffer datagram, @Nullable Addressee to) {
    Transport attached = requireNonNull(transport);
    try {
      if (to == null || broadcastsAll || (to.isFallback() && to.isHeardTwice())) {
        return attached.broadcast(datagram);
      }
      return to.isFallback()
          ? attached.broadcastTo(to.address(), datagram)
          : attached.unicast(to.address(), datagram);
    } catch (RuntimeException e) {
      loop.report(e);
      return true;
    }
  }
}
