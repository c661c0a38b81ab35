package dev.earshot.dnssd.mdns;

import static java.util.Comparator.comparingInt;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.SRVRecord;
import org.xbill.DNS.Type;

/** Finds out whether instance names are free (RFC 6762, 8). All names share its datagrams. */
final class Prober {
  /** Is told how the probing of a name has ended. */
  interface Listener {
    void onWon(Announcement announcement, long now);

    void onLost(SRVRecord rival, long now);
  }

  private static final int PROBES = 3;
  private static final long GAP_MILLIS = 250;
  private static final long DEFER_MILLIS = 1_000;

  /** After 15 conflicts in 10 s, each further try waits 5 s. */
  private static final int MAX_CONFLICTS = 15;

  private static final long CONFLICT_WINDOW_MILLIS = 10_000;
  private static final long SLOW_MILLIS = 5_000;

  private static final Comparator<Record> TIE_BREAK =
      comparingInt(Record::getType)
          .thenComparing(Record::rdataToWireCanonical, Arrays::compareUnsigned);

  private static final class Attempt {
    final Announcement announcement;
    long notBefore;
    int probes;
    boolean hasProbed;

    Attempt(Announcement announcement, long notBefore) {
      this.announcement = announcement;
      this.notBefore = notBefore;
    }

    /** In the order of the tie-break. */
    List<Record> proposed() {
      return List.of(announcement.text(), announcement.service());
    }
  }

  private final Sender sender;
  private final RandomGenerator random;
  private final Listener listener;
  private final Map<Name, Attempt> attempts = new LinkedHashMap<>();
  private final Deque<Long> conflicts = new ArrayDeque<>();
  private long roundAt = LinkHandler.NEVER;

  Prober(Sender sender, RandomGenerator random, Listener listener) {
    this.sender = sender;
    this.random = random;
    this.listener = listener;
  }

  void probe(Announcement announcement, boolean followsConflict, long now) {
    boolean isSlow = false;
    if (followsConflict) {
      conflicts.add(now);
      isSlow =
          conflicts.size() >= MAX_CONFLICTS && now - conflicts.remove() < CONFLICT_WINDOW_MILLIS;
    }
    attempts.put(announcement.name(), new Attempt(announcement, isSlow ? now + SLOW_MILLIS : now));
    if (roundAt == LinkHandler.NEVER) {
      roundAt = now + random.nextLong(GAP_MILLIS);
    }
  }

  void cancel(Name name) {
    attempts.remove(name);
  }

  void onPacket(Packet packet, long now) {
    if (packet.isResponse()) {
      for (ResourceRecord record : packet.statements()) {
        // Every instance has an SRV record, and only that tells who the rival is.
        if (record.data() instanceof SRVRecord rival && !record.isGoodbye()) {
          Attempt attempt = attempts.get(rival.getName());
          if (attempt != null
              && attempt.hasProbed
              && !rival.getTarget().equals(attempt.announcement.host())) {
            attempts.remove(rival.getName());
            listener.onLost(rival, now);
          }
        }
      }
    } else {
      breakTies(packet, now);
    }
  }

  long tick(long now) {
    if (now >= roundAt) {
      PacketWriter writer = PacketWriter.forQueries();
      for (Attempt attempt : List.copyOf(attempts.values())) {
        Name name = attempt.announcement.name();
        if (attempt.probes == PROBES) {
          attempts.remove(name);
          listener.onWon(attempt.announcement, now);
        } else if (now >= attempt.notBefore) {
          attempt.probes++;
          attempt.hasProbed = true;
          // The answer is asked for by multicast, since the port may be shared (15.1).
          writer.ask(
              new Question(name, Type.ANY),
              attempt.proposed().stream()
                  .map(data -> new ResourceRecord(data, data.getTTL(), false))
                  .toList());
        }
      }
      writer.finish().forEach(sender::multicast);
      roundAt = attempts.isEmpty() ? LinkHandler.NEVER : now + GAP_MILLIS;
    }
    return roundAt;
  }

  /** Of two that probe at once, the one with the earlier data waits and tries again (8.2). */
  private void breakTies(Packet packet, long now) {
    Map<Name, List<Record>> rivals = new HashMap<>();
    for (ResourceRecord record : packet.authorities()) {
      rivals.computeIfAbsent(record.data().getName(), name -> new ArrayList<>()).add(record.data());
    }
    rivals.forEach(
        (name, theirs) -> {
          Attempt attempt = attempts.get(name);
          theirs.sort(TIE_BREAK);
          if (attempt != null
              && Arrays.compare(
                      attempt.proposed().toArray(Record[]::new),
                      theirs.toArray(Record[]::new),
                      TIE_BREAK)
                  < 0) {
            attempt.probes = 0;
            attempt.notBefore = Math.max(attempt.notBefore, now + DEFER_MILLIS);
          }
        });
  }
}
