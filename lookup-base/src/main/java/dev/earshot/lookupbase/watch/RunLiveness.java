package dev.earshot.lookupbase.watch;

import dev.earshot.spi.Context;
import dev.earshot.spi.Origin;

/**
 * Tells whether a run is there. A node announces its run only once it has something to offer, so
 * its first word can outrun that news: a run that spoke just now is trusted for a while if its id
 * is present, but only until presence has shown the run itself.
 */
final class RunLiveness {
  /** Periodic presence takes several beacons to spread a run, and a full channel many rounds. */
  private static final int GRACE_BEACONS = 10;

  private static final int GRACE_ROUNDS = 512;

  private final Context context;
  private final Origin origin;
  private final long spokeAt;
  private boolean confirmed;

  RunLiveness(Context context, Origin origin, long spokeAt) {
    this.context = context;
    this.origin = origin;
    this.spokeAt = spokeAt;
  }

  /** Tells whether presence has shown the run, so that only presence can change the answer. */
  boolean isConfirmed() {
    return confirmed;
  }

  boolean isLive() {
    boolean present = context.isPresent(origin);
    confirmed |= present;
    return present
        || (!confirmed
            && context.nanos() - spokeAt
                < GRACE_BEACONS * context.beaconInterval().toNanos()
                    + GRACE_ROUNDS * context.roundNanos()
            && context.isPresent(origin.id()));
  }
}
