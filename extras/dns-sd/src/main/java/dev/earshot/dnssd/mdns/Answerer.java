package dev.earshot.dnssd.mdns;

import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

/** Answers the queries for a zone (RFC 6762, 5.4, 6 and 7). */
final class Answerer {
  /** A record is multicast once a second at most, but four times to defend its name. */
  private static final long GAP_MILLIS = 1_000;

  private static final long DEFENCE_GAP_MILLIS = 250;
  private static final long LEGACY_TTL_SECONDS = 10;
  private static final int LEGACY_BYTES = 512;

  /** The answers to further askers do not wait. */
  private static final int MAX_WAITING = 256;

  /** The known answers of one query keep its reply back for this long at most. */
  private static final long MAX_WAIT_MILLIS = 2_000;

  /** What one asker is still to be told. */
  private static final class Reply {
    final Map<Record, Boolean> prefersUnicast = new LinkedHashMap<>();
    final long askedAt;
    long dueAt;

    Reply(long askedAt) {
      this.askedAt = askedAt;
    }
  }

  private final Zone zone;
  private final Sender sender;
  private final RandomGenerator random;
  private final Map<InetSocketAddress, Reply> waiting = new HashMap<>();

  Answerer(Zone zone, Sender sender, RandomGenerator random) {
    this.zone = zone;
    this.sender = sender;
    this.random = random;
  }

  void onQuery(Packet query, InetSocketAddress from, long now) {
    Reply reply = new Reply(now);
    for (Question question : query.questions().stream().distinct().toList()) {
      zone.answersTo(question)
          .forEach(
              data ->
                  reply.prefersUnicast.merge(data, question.prefersUnicast(), (a, b) -> a && b));
    }
    if (from.getPort() != Packet.PORT) {
      answerLegacy(query, from, reply.prefersUnicast.keySet());
    } else if (!query.authorities().isEmpty()) {
      multicast(reply.prefersUnicast.keySet(), DEFENCE_GAP_MILLIS, now);
    } else {
      schedule(query, from, reply, now);
    }
  }

  long tick(long now) {
    long next = LinkHandler.NEVER;
    for (Map.Entry<InetSocketAddress, Reply> entry : Map.copyOf(waiting).entrySet()) {
      if (entry.getValue().dueAt <= now) {
        waiting.remove(entry.getKey());
        send(entry.getKey(), entry.getValue(), now);
      } else {
        next = Math.min(next, entry.getValue().dueAt);
      }
    }
    return next;
  }

  /** Multicasts those of the records that have not just been. */
  void multicast(Collection<Record> records, long now) {
    multicast(records, GAP_MILLIS, now);
  }

  private void schedule(Packet query, InetSocketAddress from, Reply reply, long now) {
    Reply earlier = waiting.get(from);
    if (earlier != null && query.questions().isEmpty()) {
      dropKnown(query, earlier);
      if (query.isTruncated()) {
        earlier.dueAt =
            Math.min(now + random.nextLong(400, 500), earlier.askedAt + MAX_WAIT_MILLIS);
      }
      return;
    }
    dropKnown(query, reply);
    if (reply.prefersUnicast.isEmpty()) {
      return;
    }
    boolean isShared =
        reply.prefersUnicast.keySet().stream().anyMatch(data -> data.getType() == Type.PTR);
    boolean waits = query.isTruncated() || isShared || query.questions().size() > 1;
    if (!waits || (earlier == null && waiting.size() == MAX_WAITING)) {
      send(from, reply, now);
      return;
    }
    reply.dueAt =
        now + (query.isTruncated() ? random.nextLong(400, 500) : random.nextLong(20, 120));
    if (earlier == null) {
      waiting.put(from, reply);
    } else {
      earlier.prefersUnicast.putAll(reply.prefersUnicast);
      if (query.isTruncated()) {
        earlier.dueAt = Math.min(reply.dueAt, earlier.askedAt + MAX_WAIT_MILLIS);
      }
    }
  }

  private void dropKnown(Packet query, Reply reply) {
    for (ResourceRecord known : query.answers()) {
      Record own = reply.prefersUnicast.containsKey(known.data()) ? zone.own(known.data()) : null;
      if (own != null && 2 * known.ttlSeconds() >= own.getTTL()) {
        reply.prefersUnicast.remove(own);
      }
    }
  }

  /** Another program on this host may get a unicast in place of the asker, so none is sent here. */
  private void send(InetSocketAddress asker, Reply reply, long now) {
    Link link = sender.link();
    boolean canUnicast = link.contains(asker.getAddress()) && !link.isOwn(asker.getAddress());
    List<Record> forAll = new ArrayList<>();
    List<Record> forAsker = new ArrayList<>();
    reply.prefersUnicast.forEach(
        (data, prefersUnicast) -> {
          boolean isFresh = zone.sinceMulticast(data, now) < data.getTTL() * 1_000 / 4;
          if (zone.own(data) != null) {
            (prefersUnicast && canUnicast && isFresh ? forAsker : forAll).add(data);
          }
        });
    multicast(forAll, now);
    pack(forAsker).forEach(datagram -> sender.unicast(asker, datagram));
  }

  private void multicast(Collection<Record> records, long gapMillis, long now) {
    List<Record> due =
        records.stream().filter(data -> zone.sinceMulticast(data, now) >= gapMillis).toList();
    due.forEach(data -> zone.noteMulticast(data, now));
    pack(due).forEach(sender::multicast);
  }

  private List<byte[]> pack(List<Record> answers) {
    PacketWriter writer = PacketWriter.forResponses();
    for (Record answer : answers) {
      writer.answer(
          List.of(ResourceRecord.answer(answer)),
          additionalsTo(answer).stream().map(ResourceRecord::answer).toList());
    }
    return writer.finish();
  }

  private List<Record> additionalsTo(Record answer) {
    Announcement owner = zone.ownerOf(answer);
    return owner == null ? List.of() : owner.additionalsTo(answer);
  }

  /** A plain resolver gets one datagram, as from a name server (6.7). */
  private void answerLegacy(Packet query, InetSocketAddress to, Collection<Record> answers) {
    if (answers.isEmpty() || !sender.link().contains(to.getAddress())) {
      return;
    }
    List<ResourceRecord> fitting = new ArrayList<>();
    Packet reply =
        new Packet(query.id(), Packet.RESPONSE, query.questions(), fitting, List.of(), List.of());
    for (Record answer : answers) {
      fitting.add(new ResourceRecord(answer, LEGACY_TTL_SECONDS, false));
      if (PacketWriter.encode(reply, 0).length > LEGACY_BYTES) {
        fitting.remove(fitting.size() - 1);
        break;
      }
    }
    sender.unicast(
        to, PacketWriter.encode(reply, fitting.size() < answers.size() ? Packet.TRUNCATED : 0));
  }
}
