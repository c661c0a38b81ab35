package dev.earshot.dnssd.mdns;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;

/** What has been heard on one link, until it expires (RFC 6762, 10). */
final class RecordCache {
  static final int MAX_RECORDS = 10_000;

  /** Goodbyes and flushes take effect this late, so that another responder can still object. */
  private static final long GRACE_MILLIS = 1_000;

  private static final long MAX_TTL_SECONDS = 4_500;

  /** A record is asked for again at 80, 85, 90 and 95% of its life (5.2). */
  private static final int REFRESHES = 4;

  /** One record and its times. */
  static final class Cached {
    final Record data;

    /** Whether a responder on this very host has stated it. */
    boolean isFromThisHost;

    private long serial;
    private long heardAt;
    private long lifeMillis;
    private long expiresAt;
    private int refreshes;

    private Cached(Record data) {
      this.data = data;
    }

    long refreshAt() {
      return refreshes < REFRESHES
          ? heardAt + lifeMillis * (80 + 5L * refreshes) / 100
          : LinkHandler.NEVER;
    }

    /** Returns when the refresh may wait no longer for others to share its datagram. */
    long refreshBy(double jitter) {
      return refreshes < REFRESHES
          ? refreshAt() + (long) (jitter * lifeMillis / 50)
          : LinkHandler.NEVER;
    }

    void noteAsked() {
      refreshes++;
    }

    /** A query lists it while more than half of its life is left (7.1). */
    Optional<ResourceRecord> asKnownAnswer(long now) {
      return refreshes < REFRESHES && 2 * (expiresAt - now) > lifeMillis
          ? Optional.of(new ResourceRecord(data, (expiresAt - now) / 1_000, false))
          : Optional.empty();
    }

    private void endSoon(long now) {
      expiresAt = Math.min(expiresAt, now + GRACE_MILLIS);
      refreshes = REFRESHES;
    }
  }

  private final Map<Question, Map<Record, Cached>> sets = new HashMap<>();
  private int size;
  private long serials;

  /** Returns false if the record is new and there is no room. */
  boolean put(ResourceRecord record, boolean isFromThisHost, long now) {
    Question key = new Question(record.data().getName(), record.data().getType());
    Map<Record, Cached> set = sets.getOrDefault(key, Map.of());
    Cached cached = set.get(record.data());
    if (record.isGoodbye()) {
      if (cached != null) {
        cached.endSoon(now);
      }
      return true;
    }
    if (record.flushes()) {
      set.values().stream()
          .filter(old -> now - old.heardAt > GRACE_MILLIS)
          .forEach(old -> old.endSoon(now));
    }
    if (cached == null) {
      if (size == MAX_RECORDS) {
        return false;
      }
      size++;
      cached = new Cached(record.data());
      sets.computeIfAbsent(key, unused -> new HashMap<>()).put(record.data(), cached);
    }
    cached.isFromThisHost |= isFromThisHost;
    cached.serial = ++serials;
    cached.heardAt = now;
    cached.lifeMillis = 1_000 * Math.min(record.ttlSeconds(), MAX_TTL_SECONDS);
    cached.expiresAt = now + cached.lifeMillis;
    cached.refreshes = 0;
    return true;
  }

  Collection<Cached> all(Name name, int type) {
    Map<Record, Cached> set = sets.get(new Question(name, type));
    return set == null ? List.of() : set.values();
  }

  Optional<Cached> newest(Name name, int type) {
    return all(name, type).stream().max((one, other) -> Long.compare(one.serial, other.serial));
  }

  /** Has every record asked for now, and dropped after that time unless it is heard again. */
  void doubtAll(long now, long millis) {
    for (Map<Record, Cached> set : sets.values()) {
      for (Cached cached : set.values()) {
        cached.expiresAt = Math.min(cached.expiresAt, now + millis);
        cached.heardAt = now - 4 * millis;
        cached.lifeMillis = 5 * millis;
        cached.refreshes = 0;
      }
    }
  }

  /** Drops what has expired, and returns when the next record will. */
  long expire(long now) {
    long next = LinkHandler.NEVER;
    size = 0;
    for (Map<Record, Cached> set : sets.values()) {
      set.values().removeIf(cached -> cached.expiresAt <= now);
      size += set.size();
      for (Cached cached : set.values()) {
        next = Math.min(next, cached.expiresAt);
      }
    }
    sets.values().removeIf(Map::isEmpty);
    return next;
  }
}
