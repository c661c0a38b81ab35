package dev.earshot.dnssd.mdns;

import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjLongConsumer;
import java.util.random.RandomGenerator;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.SRVRecord;
import org.xbill.DNS.Type;

/** Claims, announces, defends and withdraws instances on one link (RFC 6762, 8 to 10). */
public final class Responder {
  private static final int ANNOUNCEMENTS = 3;
  private static final int GOODBYES = 2;
  private static final long FIRST_GAP_MILLIS = 1_000;

  /** Avahi drops a record 1 s after the last goodbye, so the second must come soon. */
  private static final long GOODBYE_GAP_MILLIS = 250;

  private static final int MAX_GOODBYES = 10_000;

  /** Records that are sent a few times unasked, with a gap that doubles. */
  private static final class Series {
    final List<ResourceRecord> records;
    final int length;
    final long gapMillis;
    int sent;
    long dueAt;

    Series(List<ResourceRecord> records, int length, long gapMillis, long dueAt) {
      this.records = records;
      this.length = length;
      this.gapMillis = gapMillis;
      this.dueAt = dueAt;
    }
  }

  private final Sender sender;
  private final Zone zone = new Zone();
  private final Answerer answerer;
  private final Prober prober;
  private final Map<Name, Series> announcing = new LinkedHashMap<>();
  private final Map<Record, Series> leaving = new HashMap<>();

  /** What caches may hold of each name. It outlasts the zone's entry while that is in doubt. */
  private final Map<Name, Announcement> told = new HashMap<>();

  /** The listener gets the record of whoever holds a name that was claimed, and the time. */
  public Responder(Sender sender, RandomGenerator random, ObjLongConsumer<SRVRecord> onLost) {
    this.sender = sender;
    answerer = new Answerer(zone, sender, random);
    prober =
        new Prober(
            sender,
            random,
            new Prober.Listener() {
              @Override
              public void onWon(Announcement announcement, long now) {
                announce(announcement, now);
              }

              @Override
              public void onLost(SRVRecord rival, long now) {
                // The pointer is now the rival's, whose other records flush these.
                told.remove(rival.getName());
                onLost.accept(rival, now);
              }
            });
  }

  /** Probes for the name and announces it, or tells what has changed if it is held already. */
  public void claim(Announcement announcement, boolean followsConflict, long now) {
    if (holds(announcement.name())) {
      announce(announcement, now);
    } else {
      prober.probe(announcement, followsConflict, now);
    }
  }

  /** Stops answering for the name until it has been probed for again. Caches keep it meanwhile. */
  public void doubt(Name name) {
    zone.remove(name);
    announcing.remove(name);
  }

  public boolean holds(Name name) {
    return zone.get(name) != null;
  }

  /** Gives the name up. The goodbye leaves at the next tick. */
  public void withdraw(Name name) {
    prober.cancel(name);
    doubt(name);
    Announcement old = told.remove(name);
    if (old != null) {
      old.records().forEach(this::sayGoodbye);
    }
  }

  public void onPacket(Packet packet, InetSocketAddress from, long now) {
    prober.onPacket(packet, now);
    if (packet.isResponse()) {
      onResponse(packet, now);
    } else {
      answerer.onQuery(packet, from, now);
    }
  }

  /** Sends what is due, and returns when more will be. */
  public long tick(long now) {
    long next = Math.min(prober.tick(now), answerer.tick(now));
    PacketWriter writer = PacketWriter.forResponses();
    for (Map<?, Series> all : List.of(leaving, announcing)) {
      for (Series series : all.values()) {
        if (series.dueAt <= now) {
          writer.answer(series.records, List.of());
          series.records.stream()
              .filter(record -> !record.isGoodbye())
              .forEach(record -> zone.noteMulticast(record.data(), now));
          series.dueAt = now + (series.gapMillis << series.sent++);
        }
        next = series.sent < series.length ? Math.min(next, series.dueAt) : next;
      }
      all.values().removeIf(series -> series.sent == series.length);
    }
    writer.finish().forEach(sender::multicast);
    return next;
  }

  /** Says goodbye to everything at once. */
  public void close() {
    List.copyOf(told.keySet()).forEach(this::withdraw);
    PacketWriter writer = PacketWriter.forResponses();
    leaving.values().forEach(series -> writer.answer(series.records, List.of()));
    leaving.clear();
    writer.finish().forEach(sender::multicast);
  }

  private void announce(Announcement announcement, long now) {
    List<Record> records = announcement.records();
    Announcement old = told.put(announcement.name(), announcement);
    // A flush does not reach an address of the other family.
    if (old != null && old.address().getType() != announcement.address().getType()) {
      sayGoodbye(old.address());
    }
    long waitMillis = Math.max(0, FIRST_GAP_MILLIS - zone.sinceMulticast(records.get(0), now));
    Series pending = announcing.get(announcement.name());
    long dueAt = pending != null && pending.sent == 0 ? pending.dueAt : now + waitMillis;
    zone.put(announcement);
    records.forEach(leaving::remove);
    announcing.put(
        announcement.name(),
        new Series(
            records.stream().map(ResourceRecord::answer).toList(),
            ANNOUNCEMENTS,
            FIRST_GAP_MILLIS,
            dueAt));
  }

  private void sayGoodbye(Record data) {
    if (leaving.size() < MAX_GOODBYES) {
      leaving.put(
          data, new Series(List.of(ResourceRecord.goodbye(data)), GOODBYES, GOODBYE_GAP_MILLIS, 0));
    }
  }

  private void onResponse(Packet packet, long now) {
    List<Record> endangered = new ArrayList<>();
    for (ResourceRecord record : packet.statements()) {
      Record own = zone.own(record.data());
      Announcement held = zone.get(record.data().getName());
      if (own != null && 2 * record.ttlSeconds() < own.getTTL()) {
        endangered.add(own); // Caches would drop it too soon (6.6).
      } else if (own == null && held != null && isConflict(record, held)) {
        doubt(held.name());
        prober.probe(held, true, now);
      }
    }
    answerer.multicast(endangered, now);
  }

  private static boolean isConflict(ResourceRecord record, Announcement held) {
    return !record.isGoodbye()
        && (record.data() instanceof SRVRecord service
            ? !service.getTarget().equals(held.host())
            : record.data().getType() == Type.TXT);
  }
}
