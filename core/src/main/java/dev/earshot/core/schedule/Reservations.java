package dev.earshot.core.schedule;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.earshot.core.io.Envelope;
import dev.earshot.core.io.Outbox;
import dev.earshot.spi.Timers;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * Tells the neighbours of the airtime that this node's unicasts take. They do not hear those, and
 * would each take the channel for idle.
 *
 * <pre>
 * reservation: airtime in microseconds, a varint
 * </pre>
 */
public final class Reservations {
  /** A reservation takes one slot itself, and covers this many. */
  private static final int SLOTS_RESERVED = 16;

  /** A short exchange is not worth a reservation. */
  private static final int FREE_SLOTS = 6;

  /** This many addressees at once show a crowd that answers each other, and leave no slots free. */
  private static final int MANY_ADDRESSEES = 3;

  private final Timers clock;
  private final Outbox outbox;
  private final Channel channel;
  private long usedNanos;
  private long reservedNanos;
  private long usedAt;

  public Reservations(Timers clock, Outbox outbox, Channel channel) {
    this.clock = clock;
    this.outbox = outbox;
    this.channel = channel;
    usedAt = clock.nanos();
  }

  public void onReservation(ByteBuffer frame) {
    long nanos = MICROSECONDS.toNanos(Wire.getVarint(frame, Integer.MAX_VALUE));
    channel.use(Math.min(nanos, 2 * SLOTS_RESERVED * channel.slotNanos()));
  }

  /** Reserves more if need be, in front of a unicast with that airtime. */
  void before(long airtimeNanos, int addressees) {
    long now = clock.nanos();
    long slot = channel.slotNanos();
    if (now - usedAt > 4 * channel.roundNanos() + channel.fairWaitNanos(airtimeNanos)) {
      usedNanos = reservedNanos = 0;
    }
    usedAt = now;
    usedNanos += airtimeNanos;
    long free = addressees >= MANY_ADDRESSEES || reservedNanos > 0 ? 0 : FREE_SLOTS * slot;
    if (channel.neighbors() > 1 && usedNanos > reservedNanos + free) {
      long nanos = SLOTS_RESERVED * slot;
      ByteBuffer frame = new FrameWriter().varint(NANOSECONDS.toMicros(nanos)).toBuffer();
      int sent = outbox.send(null, Envelope.RESERVATION, frame);
      reservedNanos += nanos;
      channel.use(sent == 0 ? 0 : channel.airtimeNanos(sent));
    }
  }
}
