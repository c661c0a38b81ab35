package dev.earshot.core.service;

import dev.earshot.core.config.Kind;
import dev.earshot.spi.Link;
import dev.earshot.spi.Timers;
import org.jspecify.annotations.Nullable;

/** Notes when the air was last used for anything but this node's mail, which gives way to that. */
public final class OtherTraffic {
  private final Timers clock;
  private long frameAt;
  private long routeFrameAt;
  private @Nullable Link lastToReserve;
  private long reservedAt;
  private long reservedByAnotherAt;

  OtherTraffic(Timers clock) {
    this.clock = clock;
    frameAt = routeFrameAt = reservedAt = reservedByAnotherAt = clock.nanos();
  }

  /** Notes a frame that a protocol has queued or received. */
  void onFrame(Kind kind) {
    if (kind == Kind.ROUTE) {
      routeFrameAt = clock.nanos();
    } else if (kind != Kind.MAIL) {
      frameAt = clock.nanos();
    }
  }

  /** Notes a direct message or request of this node's, or for it, that is not mail. */
  void onDirectMessage() {
    frameAt = clock.nanos();
  }

  void onReservation(@Nullable Link from) {
    if (from != lastToReserve) {
      lastToReserve = from;
      reservedByAnotherAt = reservedAt;
    }
    reservedAt = clock.nanos();
  }

  /**
   * Tells whether there was any after that time, apart from the reservations of one neighbour. With
   * null it leaves out all reservations and the route provider's frames, which may be mail's own.
   */
  public boolean wasSeenSince(long nanos, @Nullable Link except) {
    long reserved = except == lastToReserve ? reservedByAnotherAt : reservedAt;
    return frameAt - nanos > 0
        || (except != null && (routeFrameAt - nanos > 0 || reserved - nanos > 0));
  }
}
