package dev.earshot.lookupbase.cache;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.channel.MessageType;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.search.Found;
import dev.earshot.lookupbase.search.Found.Verdict;
import dev.earshot.lookupbase.search.OwnSearches;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Gets the result of another node's search. Every node took part in that search, and remembers its
 * parent. So a request goes from parent to parent until it meets a node that has the result, at the
 * latest the asker, who may still be searching. Each node on the way back keeps it too.
 *
 * <pre>
 * FETCH   = serial, search id (8 bytes; 0 for the receiver's latest), greatest age, query
 * FETCHED = serial, 0  |  serial, 1, search id (8 bytes), age, entry...
 * </pre>
 *
 * <p>An age counts from when the request left, so that time on the way never makes a result
 * younger.
 */
public final class ResultFetches {
  private static final int MAX_REMEMBERED = 2_048;
  private static final int MAX_OPEN = 1_024;

  /** A larger result is left to a search, which paces itself. */
  private static final int MAX_RESULT_BYTES = 64 << 10;

  /** A link with more than this waiting takes no result. */
  private static final int MAX_BACKLOG_BYTES = 1 << 20;

  /** The holder may be waiting for a neighbour that has crashed. */
  private static final long TIMEOUT_NANOS = SECONDS.toNanos(10);

  private static final int TIMEOUT_ROUNDS = 128;

  private record Latest(long searchId, long seenAt) {}

  private record Request(Link to, Query query, long sentAt, Subscription timer, Runnable then) {}

  private final Context context;
  private final Channels channels;
  private final ResultCache cache;
  private final OwnSearches ownSearches;
  private final BoundedMap<Long, Link> parents = new BoundedMap<>(MAX_REMEMBERED);

  /** By the hash of the query, which may be long. A collision costs a fruitless request. */
  private final BoundedMap<Integer, Latest> latest = new BoundedMap<>(MAX_REMEMBERED);

  private final Map<Long, Request> open = new LinkedHashMap<>();
  private final Context.Counter fetched;
  private long nextSerial;
  private @Nullable Long firstLinkAt;

  public ResultFetches(
      Context context, Channels channels, ResultCache cache, OwnSearches ownSearches) {
    this.context = context;
    this.channels = channels;
    this.cache = cache;
    this.ownSearches = ownSearches;
    fetched = context.counter("lookup.fetched");
  }

  /** Notes another node's search. */
  public void onJoined(long searchId, Query query, Link parent) {
    parents.put(searchId, parent);
    latest.put(query.hashCode(), new Latest(searchId, context.nanos()));
  }

  public void onLinkUp() {
    if (firstLinkAt == null) {
      firstLinkAt = context.nanos();
    }
  }

  /** Gives up on the requests to a neighbour that has gone, or lost messages. */
  public void onUnreliable(Link link) {
    for (long serial : List.copyOf(open.keySet())) {
      Request request = open.get(serial);
      if (request != null && request.to().equals(link)) {
        finish(serial);
      }
    }
  }

  public void onMessage(Link from, int type, ByteBuffer body) {
    long serial = Wire.getVarlong(body);
    if (type == MessageType.FETCH) {
      long searchId = body.getLong();
      long notBefore = context.nanos() - MessageReader.age(body);
      onFetch(from, serial, searchId, MessageReader.query(body), notBefore);
    } else {
      onFetched(from, serial, body);
    }
  }

  /**
   * Tries to bring a result from that time or later into the cache, and then runs the task.
   *
   * @return false, and does neither, if no node is likely to have one
   */
  boolean fetch(Query query, long notBefore, Runnable then) {
    long searchId = latestSince(query, notBefore);
    Link next = wayTo(searchId);
    if (next == null && (searchId != 0 || joinedAfter(notBefore))) {
      next =
          context.links().stream()
              .filter(link -> link.revision() > 0 && !link.isInDoubt())
              .min(Comparator.comparingDouble(Link::loss))
              .orElse(null);
    }
    return next != null && request(next, searchId, query, notBefore, then);
  }

  private long latestSince(Query query, long notBefore) {
    Latest search = latest.get(query.hashCode());
    return search == null || search.seenAt() - notBefore < 0 ? 0 : search.searchId();
  }

  /** The parents of one search form a tree, so a request that keeps to them never loops. */
  private @Nullable Link wayTo(long searchId) {
    Link parent = parents.get(searchId);
    return parent != null && parent.isUp() && !channels.isSilent(parent) ? parent : null;
  }

  private boolean joinedAfter(long time) {
    return firstLinkAt != null && firstLinkAt - time > 0;
  }

  private boolean request(Link to, long searchId, Query query, long notBefore, Runnable then) {
    if (open.size() >= MAX_OPEN) {
      return false;
    }
    long serial = nextSerial++;
    Subscription timer =
        context.after(
            context.stretched(TIMEOUT_NANOS) + TIMEOUT_ROUNDS * context.roundNanos(),
            () -> finish(serial));
    open.put(serial, new Request(to, query, context.nanos(), timer, then));
    MessageWriter out = new MessageWriter(MessageType.FETCH).varint(serial).int64(searchId);
    channels.send(to, out.age(context.nanos() - notBefore).query(query).toBuffer());
    return true;
  }

  private void onFetch(Link from, long serial, long named, Query query, long notBefore) {
    Runnable answer = () -> answer(from, serial, cache.wholeSince(query, notBefore));
    Found cached = cache.wholeSince(query, notBefore);
    if (cached != null) {
      answer(from, serial, cached);
    } else if (ownSearches.join(query, notBefore, entry -> {}, found -> answer.run()) == null) {
      long searchId = named != 0 ? named : latestSince(query, notBefore);
      Link next = wayTo(searchId);
      if (next == null || next.equals(from) || !request(next, searchId, query, notBefore, answer)) {
        answer(from, serial, null);
      }
    }
  }

  private void answer(Link to, long serial, @Nullable Found found) {
    MessageWriter out = new MessageWriter(MessageType.FETCHED).varint(serial).varint(1);
    long now = context.nanos();
    if (found != null && channels.backlog(to) <= MAX_BACKLOG_BYTES) {
      out.int64(found.searchId()).age(now - found.asOf());
      if (found.entries().stream().allMatch(e -> out.entryWithin(MAX_RESULT_BYTES, e, now))) {
        channels.send(to, out.toBuffer());
        return;
      }
    }
    channels.send(to, new MessageWriter(MessageType.FETCHED).varint(serial).varint(0).toBuffer());
  }

  private void onFetched(Link from, long serial, ByteBuffer body) {
    Request request = open.get(serial);
    if (request == null || !request.to().equals(from)) {
      return;
    }
    try {
      if (Wire.getVarint(body, 1) == 1) {
        long searchId = body.getLong();
        long asOf = request.sentAt() - MessageReader.age(body);
        Optional<List<Entry>> entries = MessageReader.checkedEntries(body, context);
        // A search that missed this node, while it had links, covered another part of the network.
        if (entries.isPresent() && (parents.get(searchId) != null || joinedAfter(asOf))) {
          fetched.increment();
          cache.put(request.query(), new Found(searchId, asOf, entries.get(), Verdict.COMPLETE));
        }
      }
    } finally {
      finish(serial);
    }
  }

  private void finish(long serial) {
    Request request = open.remove(serial);
    if (request != null) {
      request.timer().close();
      request.then().run();
    }
  }
}
