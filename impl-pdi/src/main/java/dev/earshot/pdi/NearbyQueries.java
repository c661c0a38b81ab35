package dev.earshot.pdi;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Query;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.LocalIndex;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.index.Withdrawal;
import dev.earshot.lookupbase.search.Results;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The paper's queries and responses. Both are multicast over a few hops, so that bystanders fill
 * their caches. A node passes on only the entries that it has not sent for that query and, if the
 * query never reached it, did not hold.
 *
 * <pre>
 * QUERY    = id (8 bytes), sender's distance from the asker, query
 * RESPONSE = id (8 bytes), sender's distance or else 255, hops left, entry...
 * </pre>
 */
final class NearbyQueries {
  private static final int OUT_OF_REACH = PdiProvider.MAX_HOPS;
  private static final int MAX_QUERIES = 4_096;

  /** The entries that all queries may remember or have waiting. */
  private static final int MAX_ENTRIES = 500_000;

  /** The wait for answers grows with the hop limit only so far; later ones extend it. */
  private static final int MAX_AWAITED_HOPS = 32;

  private record Outgoing(Entry entry, int hops) {}

  private final Context context;
  private final PacedMulticaster multicaster;
  private final LocalIndex index;
  private final IndexCache cache;
  private final Invalidations invalidations;
  private final Renewals renewals;
  private final long hopTimeNanos;
  private final Map<Long, QueryState> states = new LinkedHashMap<>(16, 0.75f, true);
  private final Set<Results> asked = new LinkedHashSet<>();
  private final Context.Counter queries;
  private final Context.Counter overflows;
  private int entries;

  NearbyQueries(
      Context context,
      PacedMulticaster multicaster,
      LocalIndex index,
      IndexCache cache,
      Invalidations invalidations,
      Renewals renewals) {
    this.renewals = renewals;
    this.context = context;
    this.multicaster = multicaster;
    this.index = index;
    this.cache = cache;
    this.invalidations = invalidations;
    hopTimeNanos = context.get(PdiProvider.HOP_TIME).toNanos();
    queries = context.counter("pdi.queries");
    overflows = context.counter("pdi.overflows");
  }

  /** Looks up nearby, and completes the results once no answer has come for a while. */
  void ask(Results results) {
    Query query = results.query();
    if (asked.size() >= MAX_QUERIES / 2) {
      results.fail("The limit of " + MAX_QUERIES / 2 + " open lookups with a hop limit is reached");
      return;
    }
    queries.increment();
    asked.add(results);
    QueryState state = state(context.random().nextLong());
    state.asker = results;
    state.distance = 0;
    state.passOn(query);
    results.closeAtEnd(
        () -> {
          asked.remove(results);
          state.asker = null;
          state.alarm.cancel();
        });
    List<Entry> copies = cache.find(query);
    copies.forEach(results::add);
    if (reach(query) > 0) {
      invalidations.show(copies);
    }
    index.find(
        query,
        own -> {
          own.forEach(results::add);
          state.completeIfQuiet();
        });
  }

  /** Sends entries that nobody asked for. */
  void sendUnsolicited(List<Entry> offered, int hops) {
    QueryState state = state(context.random().nextLong());
    offered.forEach(entry -> state.queue(entry, hops, true));
  }

  /** Takes a withdrawn entry out of the lookups that are still open. */
  void retract(Withdrawal withdrawal) {
    asked.forEach(results -> results.retract(withdrawal));
  }

  void onQuery(ByteBuffer body) {
    long id = body.getLong();
    int distance = Wire.getVarint(body, OUT_OF_REACH - 2) + 1;
    QueryState known = states.get(id);
    if (known != null && known.distance <= distance) {
      return;
    }
    Query query = MessageReader.query(body);
    Wire.require(distance <= reach(query), "query past its hop limit");
    QueryState state = state(id);
    boolean first = state.distance == OUT_OF_REACH;
    // A copy that came a shorter way goes further than the one that was passed on.
    state.distance = distance;
    state.passOn(query);
    if (first) {
      state.answer(query);
    }
  }

  void onResponse(ByteBuffer body) {
    long id = body.getLong();
    int theirDistance = Wire.getVarint(body, OUT_OF_REACH);
    int hopsLeft = Wire.getVarint(body, PdiProvider.MAX_HOPS - 1);
    List<Entry> heard = MessageReader.entries(body, context);
    QueryState state = state(id);
    for (Entry entry : heard) {
      boolean stale = invalidations.refute(entry);
      boolean isNew = !stale && cache.add(entry);
      if ((!stale || entry.authoritative()) && !entry.origin().equals(context.self())) {
        state.onEntry(entry, isNew, theirDistance, hopsLeft);
      }
    }
  }

  /** Links further away cannot be measured from here, and are taken to be like the slowest. */
  private long slowestRoundTripNanos() {
    return context.links().stream().mapToLong(Link::multicastTimeoutNanos).max().orElse(0);
  }

  private static int reach(Query query) {
    return Math.min(query.hops().orElse(0), OUT_OF_REACH - 1);
  }

  private QueryState state(long id) {
    QueryState state = states.get(id);
    if (state == null) {
      forgetOld();
      state = new QueryState(id);
      states.put(id, state);
    }
    state.lastActive = context.nanos();
    return state;
  }

  private void forgetOld() {
    long keep = SECONDS.toNanos(5) + 2 * MAX_AWAITED_HOPS * (hopTimeNanos + context.roundNanos());
    for (Iterator<QueryState> oldest = states.values().iterator(); oldest.hasNext(); ) {
      QueryState state = oldest.next();
      if (states.size() < MAX_QUERIES && context.nanos() - state.lastActive < keep) {
        return;
      }
      if (state.asker == null) {
        oldest.remove();
        entries -= state.handled.size();
        overflows.add(state.waiting.size() + state.delayed.size());
        state.delayed.clear();
        state.waiting.clear();
        state.forgotten = true;
      }
    }
  }

  /** What this node knows of one query and its responses. */
  private final class QueryState implements PacedMulticaster.MessageSource {
    final long id;
    final Alarm alarm = new Alarm(context, this::completeIfQuiet);
    final Alarm pause = new Alarm(context, this::endPause);
    final Set<Long> handled = new HashSet<>();
    final Map<Long, Outgoing> waiting = new LinkedHashMap<>();

    /** Entries that wait a moment, in which a neighbour may send them instead. */
    final Map<Long, Outgoing> delayed = new LinkedHashMap<>();

    @Nullable Query toPassOn;
    @Nullable Results asker;
    int distance = OUT_OF_REACH;
    long lastActive;
    boolean forgotten;

    QueryState(long id) {
      this.id = id;
    }

    void passOn(Query query) {
      if (query.includesAbsent() && reach(query) > 0) {
        renewals.onDemand();
      }
      if (distance < reach(query)) {
        toPassOn = query;
        multicaster.add(this);
      }
    }

    void answer(Query query) {
      index.share(query, own -> own.forEach(entry -> queue(entry, reach(query), true)));
      Entry.best(query, cache.find(query)).forEach(entry -> queue(entry, reach(query), false));
    }

    void onEntry(Entry entry, boolean isNew, int theirDistance, int hopsLeft) {
      if (asker != null) {
        if (entry.authoritative()) {
          // Its origin sent it with the query's hop limit.
          context.noteDistance(entry.origin().id().fingerprint(), reach(asker.query()) - hopsLeft);
        }
        asker.add(entry);
      }
      if (distance > 0 && theirDistance > distance) {
        if (entry.authoritative() && delayed.remove(entry.id()) != null) {
          handled.remove(entry.id());
          entries--;
        }
        // However far an entry has strayed, one that is on the way to the asker gets there.
        queue(entry, Math.max(hopsLeft, distance), true);
        return;
      }
      // A node no further from the asker has sent it, so this one need not, unless to spread it.
      boolean spared = delayed.remove(entry.id()) != null || waiting.remove(entry.id()) != null;
      if (isNew && !spared) {
        queue(entry, hopsLeft, false);
      }
    }

    void queue(Entry entry, int hops, boolean urgent) {
      if (hops == 0 || handled.contains(entry.id())) {
        return;
      }
      if (forgotten || entries >= MAX_ENTRIES) {
        overflows.increment();
        context.warnOnce(
            "overflow", "Lookups with a hop limit found more than this node can pass on.");
        return;
      }
      handled.add(entry.id());
      entries++;
      (urgent ? waiting : delayed).put(entry.id(), new Outgoing(entry, hops));
      if (urgent) {
        multicaster.add(this);
      } else if (!pause.isSet()) {
        pause.within(hopTimeNanos / 10 + context.random().nextLong(hopTimeNanos / 2));
      }
    }

    void endPause() {
      waiting.putAll(delayed);
      delayed.clear();
      multicaster.add(this);
    }

    void completeIfQuiet() {
      if (asker == null) {
        return;
      }
      int hops = context.links().isEmpty() ? 0 : Math.min(reach(asker.query()), MAX_AWAITED_HOPS);
      long left =
          hops == 0
              ? 0
              : lastActive
                  + (hops + 1) * (hopTimeNanos + 2 * context.roundNanos())
                  + hops * slowestRoundTripNanos()
                  - context.nanos();
      if (left > 0 || (hops > 0 && toPassOn != null)) {
        alarm.within(left > 0 ? left : hopTimeNanos);
      } else {
        asker.complete();
      }
    }

    @Override
    public @Nullable MessageWriter next() {
      MessageWriter out;
      if (toPassOn != null) {
        out = new MessageWriter(Pdi.QUERY).int64(id).varint(distance).query(toPassOn);
        toPassOn = null;
      } else {
        out = response();
      }
      if (out != null && !forgotten) {
        state(id);
      }
      return out;
    }

    private @Nullable MessageWriter response() {
      long now = context.nanos();
      MessageWriter out = null;
      int hops = 0;
      for (Iterator<Outgoing> all = waiting.values().iterator(); all.hasNext(); all.remove()) {
        Outgoing next = all.next();
        if (out == null) {
          hops = next.hops();
          out = new MessageWriter(Pdi.RESPONSE).int64(id).varint(distance).varint(hops - 1);
          out.entry(next.entry(), now);
        } else if (next.hops() != hops || !out.entryWithin(context.maxFrame(), next.entry(), now)) {
          break;
        }
      }
      return out;
    }
  }
}
