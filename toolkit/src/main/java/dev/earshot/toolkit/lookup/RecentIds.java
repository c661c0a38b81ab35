package dev.earshot.toolkit.lookup;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/** Remembers ids for a while. When it is full, the oldest goes early. */
public final class RecentIds {
  private final Map<Long, Long> addedAt = new LinkedHashMap<>();
  private final int capacity;
  private final long keepNanos;

  public RecentIds(int capacity, long keepNanos) {
    this.capacity = capacity;
    this.keepNanos = keepNanos;
  }

  /** Remembers the id from now on, and tells whether it was new. */
  public boolean add(long id, long now) {
    Iterator<Long> oldest = addedAt.values().iterator();
    while (oldest.hasNext() && (now - oldest.next() > keepNanos || addedAt.size() > capacity)) {
      oldest.remove();
    }
    boolean fresh = addedAt.remove(id) == null;
    addedAt.put(id, now);
    return fresh;
  }

  public boolean contains(long id, long now) {
    Long added = addedAt.get(id);
    return added != null && now - added <= keepNanos;
  }
}
