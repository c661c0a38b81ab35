package dev.earshot.route.hop;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.earshot.route.wire.Packet;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.BitSet;

/** Acknowledges one neighbour's packets, and keeps repeats from travelling on. */
final class HopReceiver {
  /** The numbers in use at one time. */
  static final int MAX_WINDOW = 256;

  static final int MAX_PAUSE_MILLIS = 1_000;

  /** A number this far back is no late copy: the neighbour has begun anew. */
  private static final int RESTART_DISTANCE = 1 << 16;

  private static final int PACKETS_PER_ACK = 16;

  private final Context context;
  private final Link link;
  private final Alarm alarm;

  /** Indexed by a number's distance from the base, which is the lowest not received. */
  private BitSet received = new BitSet();

  private int base;
  private int timestamp;
  private int unacknowledged;
  private boolean begun;
  private int pauseMillis;

  HopReceiver(Context context, Link link) {
    this.context = context;
    this.link = link;
    alarm = new Alarm(context, this::acknowledge);
  }

  /** Reads the hop's header, and tells whether the packet after it is new. */
  boolean accept(ByteBuffer frame) {
    int number = frame.getInt();
    int oldest = number - Wire.getByte(frame);
    timestamp = frame.getInt();
    if (!begun || oldest - base < -RESTART_DISTANCE || oldest - base > MAX_WINDOW) {
      begun = true;
      base = oldest;
      received.clear();
    }
    advance(oldest - base);
    boolean fresh = number - base >= 0 && !received.get(number - base);
    if (fresh) {
      received.set(number - base);
    }
    advance(received.nextClearBit(0));
    if (++unacknowledged >= PACKETS_PER_ACK) {
      acknowledge();
    } else {
      alarm.within(0);
    }
    return fresh;
  }

  /**
   * Asks the neighbour to hold back its fragments while this node works off a backlog. On a slow
   * link the neighbour stretches the time again.
   */
  void askForPause(long nanos) {
    pauseMillis = (int) Math.min(MAX_PAUSE_MILLIS, NANOSECONDS.toMillis(nanos) / context.stretch());
  }

  private void advance(int steps) {
    if (steps > 0) {
      base += steps;
      received = received.get(steps, steps + MAX_WINDOW);
    }
  }

  private void acknowledge() {
    if (unacknowledged > 0) {
      unacknowledged = 0;
      FrameWriter ack =
          new FrameWriter(Packet.ACK).int32(timestamp).varint(pauseMillis).int32(base);
      pauseMillis = 0;
      context.unicast(link, ack.bytes(received.toByteArray()).toBuffer(), Priority.CONTROL);
    }
  }
}
