package dev.earshot.pdi;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Query;
import dev.earshot.spi.Context;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.Wire;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.LocalIndex;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.search.Results;
import dev.earshot.lookupbase.index.Withdrawal;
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
final class Exchanges {
  private static final int OUT_OF_REACH = PdiProvider.MAX_HOPS;
  private static final int MAX_EXCHANGES = 4_096;

  /** The entries that all exchanges may remember or have waiting. */
  private static final int MAX_ENTRIES = 500_000;

  /** The wait for answers grows with the hop limit only so far; later ones extend it. */
  private static final int MAX_AWAITED_HOPS = 32;

  private record Outgoing(Entry entry, int hops) {}

  private final Context context;
  private final Airwaves airwaves;
  private final LocalIndex index;
  private final IndexCache cache;
  private final Invalidations invalidations;
  private final long hopTime;
  private final Map<Long, Exchange> exchanges = new LinkedHashMap<>(16, 0.75f, true);
  private final Set<Results> asked = new LinkedHashSet<>();
  private final Context.Counter queries;
  private final Context.Counter overflows;
  private int entries;

  Exchanges(
      Context context,
      Airwaves airwaves,
      LocalIndex index,
      IndexCache cache,
      Invalidations invalidations) {
    this.context = context;
    this.airwaves = airwaves;
    this.index = index;
    this.cache = cache;
    this.invalidations = invalidations;
    hopTime = context.get(PdiProvider.HOP_TIME).toNanos();
    queries = context.counter("pdi.queries");
    overflows = context.counter("pdi.overflows");
  }

  /** Looks up nearby, and completes the results once no answer has come for a while. */
  void ask(Results results) {
    Query query = results.query();
    if (asked.size() >= MAX_EXCHANGES / 2) {
      results.fail(
          "The limit of " + MAX_EXCHANGES / 2 + " open lookups with a hop limit is reached");
      return;
    }
    queries.increment();
    asked.add(results);
    Exchange exchange = exchange(context.random().nextLong());
    exchange.asker = results;
    exchange.distance = 0;
    exchange.passOn(query);
    results.closeAtEnd(
        () -> {
          asked.remove(results);
          exchange.asker = null;
          exchange.alarm.cancel();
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
          exchange.completeIfQuiet();
        });
  }

  /** Sends entries that nobody asked for. */
  void volunteer(List<Entry> offered, int hops) {
    Exchange exchange = exchange(context.random().nextLong());
    offered.forEach(entry -> exchange.queue(entry, hops, true));
  }

  /** Takes a withdrawn entry out of the lookups that are still open. */
  void retract(Withdrawal withdrawal) {
    asked.forEach(results -> results.retract(withdrawal));
  }

  void onQuery(ByteBuffer body) {
    long id = body.getLong();
    int distance = Wire.getVarint(body, OUT_OF_REACH - 2) + 1;
    Exchange known = exchanges.get(id);
    if (known != null && known.distance <= distance) {
      return;
    }
    Query query = MessageReader.query(body);
    Wire.require(distance <= reach(query), "query past its hop limit");
    Exchange exchange = exchange(id);
    boolean first = exchange.distance == OUT_OF_REACH;
    // A copy that came a shorter way goes further than the one that was passed on.
    exchange.distance = distance;
    exchange.passOn(query);
    if (first) {
      exchange.answer(query);
    }
  }

  void onResponse(ByteBuffer body) {
    long id = body.getLong();
    int theirDistance = Wire.getVarint(body, OUT_OF_REACH);
    int hopsLeft = Wire.getVarint(body, PdiProvider.MAX_HOPS - 1);
    List<Entry> heard = MessageReader.entries(body, context);
    Exchange exchange = exchange(id);
    for (Entry entry : heard) {
      boolean stale = invalidations.refute(entry);
      boolean isNew = !stale && cache.add(entry);
      if ((!stale || entry.authoritative()) && !entry.origin().equals(context.self())) {
        exchange.onEntry(entry, isNew, theirDistance, hopsLeft);
      }
    }
  }

  private static int reach(Query query) {
    return Math.min(query.hops().orElse(0), OUT_OF_REACH - 1);
  }

  private Exchange exchange(long id) {
    Exchange exchange = exchanges.get(id);
    if (exchange == null) {
      forgetOld();
      exchange = new Exchange(id);
      exchanges.put(id, exchange);
    }
    exchange.lastActive = context.nanos();
    return exchange;
  }

  private void forgetOld() {
    long keep = SECONDS.toNanos(5) + 2 * MAX_AWAITED_HOPS * hopTime;
    for (Iterator<Exchange> oldest = exchanges.values().iterator(); oldest.hasNext(); ) {
      Exchange exchange = oldest.next();
      if (exchanges.size() < MAX_EXCHANGES && context.nanos() - exchange.lastActive < keep) {
        return;
      }
      if (exchange.asker == null) {
        oldest.remove();
        entries -= exchange.handled.size();
        overflows.add(exchange.waiting.size() + exchange.patient.size());
        exchange.patient.clear();
        exchange.waiting.clear();
        exchange.forgotten = true;
      }
    }
  }

  /** What this node knows of one query and its responses. */
  private final class Exchange implements Airwaves.Talker {
    final long id;
    final Alarm alarm = new Alarm(context, this::completeIfQuiet);
    final Alarm pause = new Alarm(context, this::endPause);
    final Set<Long> handled = new HashSet<>();
    final Map<Long, Outgoing> waiting = new LinkedHashMap<>();

    /** Entries that wait a moment, in which a neighbour may send them instead. */
    final Map<Long, Outgoing> patient = new LinkedHashMap<>();

    @Nullable Query toPassOn;
    @Nullable Results asker;
    int distance = OUT_OF_REACH;
    long lastActive;
    boolean forgotten;

    Exchange(long id) {
      this.id = id;
    }

    void passOn(Query query) {
      if (distance < reach(query)) {
        toPassOn = query;
        airwaves.add(this);
      }
    }

    void answer(Query query) {
      index.share(query, own -> own.forEach(entry -> queue(entry, reach(query), true)));
      Entry.best(query, cache.find(query)).forEach(entry -> queue(entry, reach(query), false));
    }

    void onEntry(Entry entry, boolean isNew, int theirDistance, int hopsLeft) {
      if (asker != null) {
        asker.add(entry);
      }
      if (distance > 0 && theirDistance > distance) {
        if (entry.authoritative() && patient.remove(entry.id()) != null) {
          handled.remove(entry.id());
          entries--;
        }
        // However far an entry has strayed, one that is on the way to the asker gets there.
        queue(entry, Math.max(hopsLeft, distance), true);
        return;
      }
      // A node no further from the asker has sent it, so this one need not, unless to spread it.
      boolean spared = patient.remove(entry.id()) != null || waiting.remove(entry.id()) != null;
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
      (urgent ? waiting : patient).put(entry.id(), new Outgoing(entry, hops));
      if (urgent) {
        airwaves.add(this);
      } else if (!pause.isSet()) {
        pause.within(hopTime / 10 + context.random().nextLong(hopTime / 2));
      }
    }

    void endPause() {
      waiting.putAll(patient);
      patient.clear();
      airwaves.add(this);
    }

    void completeIfQuiet() {
      if (asker == null) {
        return;
      }
      int hops = context.links().isEmpty() ? 0 : Math.min(reach(asker.query()), MAX_AWAITED_HOPS);
      long left = hops == 0 ? 0 : lastActive + (hops + 1) * hopTime - context.nanos();
      if (left > 0 || (hops > 0 && toPassOn != null)) {
        alarm.within(left > 0 ? left : hopTime);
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
        exchange(id);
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
