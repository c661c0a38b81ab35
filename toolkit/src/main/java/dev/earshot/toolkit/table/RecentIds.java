package dev.earshot.toolkit.table;

import dev.earshot.spi.Timers;

/** A set of ids with a TTL, for detecting duplicates. When it is full, the oldest goes early. */
public final class RecentIds {
  private final BoundedMap<Long, Boolean> ids;

  public RecentIds(int capacity, long ttlNanos, Timers clock) {
    ids = new BoundedMap<>(capacity, ttlNanos, clock::nanos);
  }

  /** Remembers the id from now on, and tells whether it was new. */
  public boolean add(long id) {
    return ids.put(id, true);
  }

  public boolean contains(long id) {
    return ids.get(id) != null;
  }
}
