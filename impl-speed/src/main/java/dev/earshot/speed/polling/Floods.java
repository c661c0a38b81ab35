package dev.earshot.speed.polling;

import dev.earshot.speed.table.Row;
import dev.earshot.spi.Context;
import dev.earshot.toolkit.mesh.SuppressedRelay;
import dev.earshot.toolkit.table.BoundedMap;

/**
 * SPEED's counter-based flooding: the floods of the last seconds, each with the copies heard of it
 * and the distance to where it began.
 */
final class Floods {
  static final int UNKNOWN_DISTANCE = Integer.MAX_VALUE;

  /** Longer than the paper's 10 s, which a poll and its response can take over seven hops. */
  private static final long TTL_NANOS = 20 * Row.SECOND_NANOS;

  private static final long PUBLISHED_TTL_NANOS = 10 * Row.SECOND_NANOS;

  private static final int MAX_FLOODS = 4_096;

  private static final class Flood {
    int distance = UNKNOWN_DISTANCE;
  }

  private final Context context;
  private final SuppressedRelay<Integer> relay;
  private final BoundedMap<Integer, Flood> floods;

  Floods(Context context, boolean published) {
    this.context = context;
    relay = new SuppressedRelay<>(context);
    floods =
        new BoundedMap<>(MAX_FLOODS, published ? PUBLISHED_TTL_NANOS : TTL_NANOS, context::nanos);
    floods.onEviction((id, flood) -> relay.cancel(id));
  }

  /** Returns the paper's delay before any forwarding: up to a second. */
  static long delayNanos(Context context) {
    return 1 + context.random().nextLong(Row.SECOND_NANOS);
  }

  /** Returns the id for a flood that begins here. */
  int begin() {
    int id = context.random().nextInt();
    onCopy(id, 0);
    return id;
  }

  /** Counts a copy that has come so many hops, and returns whether the flood was known. */
  boolean onCopy(int id, int hops) {
    boolean known = floods.get(id) != null;
    Flood flood = floods.getOrPut(id, Flood::new);
    flood.distance = Math.min(flood.distance, hops);
    relay.onCopy(id);
    return known;
  }

  int distance(int id) {
    Flood flood = floods.get(id);
    return flood == null ? UNKNOWN_DISTANCE : flood.distance;
  }

  /** Runs the task after the delay, unless that many further copies have been heard by then. */
  void forward(int id, int enoughCopies, Runnable send) {
    relay.schedule(id, delayNanos(context), enoughCopies, send);
  }
}
