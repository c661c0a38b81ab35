package dev.earshot.core.service;

import dev.earshot.core.config.Kind;
import dev.earshot.spi.Link;
import dev.earshot.spi.Timers;
import org.jspecify.annotations.Nullable;

/** Notes when the air was last used for anything but this node's mail, which gives way to that. */
public final class OtherTraffic {
  private final Timers clock;
  private long frameAt;
  private @Nullable Link lastToReserve;
  private long reservedAt;
  private long reservedByAnotherAt;

  OtherTraffic(Timers clock) {
    this.clock = clock;
    frameAt = reservedAt = reservedByAnotherAt = clock.nanos();
  }

  /** Notes a frame that a protocol has queued or received. */
  void onFrame(Kind kind) {
    if (kind != Kind.MAIL) {
      frameAt = clock.nanos();
    }
  }

  void onReservation(@Nullable Link from) {
    if (from != lastToReserve) {
      lastToReserve = from;
      reservedByAnotherAt = reservedAt;
    }
    reservedAt = clock.nanos();
  }

  /** Tells whether there was any after that time, apart from the reservations of one neighbour. */
  public boolean wasSeenSince(long nanos, Link except) {
    long reserved = except == lastToReserve ? reservedByAnotherAt : reservedAt;
    return frameAt - nanos > 0 || reserved - nanos > 0;
  }
}
