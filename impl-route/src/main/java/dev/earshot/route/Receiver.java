package dev.earshot.route;

import dev.earshot.toolkit.table.BoundedMap;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.route.Status.News;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Recipient.Verdict;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.Reassembly;
import dev.earshot.toolkit.wire.Fragment;
import dev.earshot.toolkit.wire.Ranges;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Puts messages together, and hands each over once and in the order of its channel. */
final class Receiver {
  /** Takes whole messages. */
  @FunctionalInterface
  interface Taker {
    Verdict take(Body body, int hops);
  }

  private static final int MAX_INFLOWS = 4 * Limits.NODES;
  private static final int MAX_BYTES = 8 << 20;
  private static final int BYTES_PER_PIECE = 100;
  
  private static final long PROGRESS_SPACING = SECONDS.toNanos(1);

  /** A message that its sender has not mentioned for so long may have to make room. */
  private static final long STALE = SECONDS.toNanos(5);

  private static final long FORSAKEN = SECONDS.toNanos(60);

  private record Key(long source, long channel) {}

  /** The receiving end of a channel. */
  private static final class Inflow {
    final Key key;

    /** It knows of every delivery after this time. */
    final long horizon;

    final TreeMap<Long, Arrival> arrivals = new TreeMap<>();
    long delivered;
    long deliveredAt;
    long toldAt;
    News news = News.NONE;
    long newsOf;

    Inflow(Key key, long horizon, long now) {
      this.key = key;
      this.horizon = horizon;
      deliveredAt = horizon;
      toldAt = now;
    }
  }

  /** A message that is not whole yet, not next yet, or was refused. */
  private static final class Arrival {
    final Inflow inflow;
    final long number;
    final Reassembly assembly;
    final int reserved;
    long previous = Long.MAX_VALUE;
    long touchedAt;
    int hops;
    boolean refused;

    Arrival(Inflow inflow, long number, Reassembly assembly, int reserved) {
      this.inflow = inflow;
      this.number = number;
      this.assembly = assembly;
      this.reserved = reserved;
    }

    boolean isDue() {
      return assembly.isWhole() && previous <= inflow.delivered;
    }
  }

  private final Context context;
  private final Router router;
  private final Taker taker;
  private final Alarm alarm;
  private final BoundedMap<Key, Inflow> inflows = new BoundedMap<Key, Inflow>(MAX_INFLOWS).onEviction((key, inflow) -> forget(inflow));
  private final Set<Arrival> arrivals = new LinkedHashSet<>();
  private final Set<Inflow> untold = new LinkedHashSet<>();
  private int reserved;

  /** The start of this run, or the last delivery that it has had to forget. */
  private long horizon;

  Receiver(Context context, Router router, Taker taker) {
    this.context = context;
    this.router = router;
    this.taker = taker;
    alarm = new Alarm(context, this::tellAll);
    horizon = context.nanos();
  }

  void onPiece(long source, int hops, ByteBuffer in) {
    Label label = Label.read(in);
    Fragment piece = Fragment.read(in);
    Arrival arrival = admit(source, label, piece.count());
    if (arrival != null && arrival.assembly.add(piece)) {
      arrival.hops = hops;
      if (arrival.isDue()) {
        deliverFrom(arrival);
      } else if (context.nanos() - arrival.inflow.toldAt > PROGRESS_SPACING
          && !untold.contains(arrival.inflow)) {
        tellSoon(arrival.inflow, News.ARRIVING, label.number());
      }
    }
  }

  void onPoll(long source, ByteBuffer in) {
    Label label = Label.read(in);
    int count = Wire.getVarint(in, Fragment.MAX_COUNT);
    int round = Wire.getByte(in);
    Wire.require(count > 0 || label.number() == 0, "no pieces");
    Arrival arrival = admit(source, label, count);
    if (arrival == null) {
      return;
    }
    if (arrival.isDue()) {
      deliverFrom(arrival);
    } else if (!arrival.assembly.isWhole()) {
      tell(arrival.inflow, News.MISSING, label.number(), round, arrival.assembly.missing());
    }
  }

  void onCancel(long source, ByteBuffer in) {
    Inflow inflow = inflows.get(new Key(source, in.getLong()));
    Arrival arrival = inflow == null ? null : inflow.arrivals.get(Wire.getVarlong(in));
    if (arrival != null) {
      drop(arrival);
    }
  }

  void trim() {
    long now = context.nanos();
    arrivals.stream().filter(a -> now - a.touchedAt > FORSAKEN).toList().forEach(this::drop);
  }

  /** Returns the place for the message, or null after telling the sender why it has none. */
  private @Nullable Arrival admit(long source, Label label, int count) {
    Inflow inflow = inflow(new Key(source, label.channel()));
    long now = context.nanos();
    if (label.number() <= inflow.delivered) {
      untold.add(inflow);
      alarm.within(0);
      return null;
    }
    Arrival arrival = inflow.arrivals.get(label.number());
    if (arrival == null) {
      if (label.age() > now - inflow.horizon) {
        tell(inflow, News.TOO_OLD, label.number(), 0, new Ranges());
        return null;
      }
      int size = Math.min(Body.MAX_BYTES, count * context.maxFrame());
      int cost = size + count * BYTES_PER_PIECE;
      // Messages that wait for others get half of the room, so that those others find some.
      if (!makeRoom(cost, label.previous() <= inflow.delivered ? MAX_BYTES : MAX_BYTES / 2)) {
        if (label.previous() <= inflow.delivered) {
          tellSoon(inflow, News.FULL, label.number());
        }
        return null;
      }
      arrival = new Arrival(inflow, label.number(), new Reassembly(count, size), cost);
      inflow.arrivals.put(arrival.number, arrival);
      arrivals.add(arrival);
      reserved += cost;
    }
    arrival.previous = Math.min(arrival.previous, label.previous());
    arrival.touchedAt = now;
    return arrival;
  }

  private Inflow inflow(Key key) {
    Inflow inflow = inflows.getOrPut(key, () -> new Inflow(key, horizon, context.nanos()));
    inflows.put(key, inflow);
    return inflow;
  }

  private void forget(Inflow idlest) {
    List.copyOf(idlest.arrivals.values()).forEach(this::drop);
    horizon = idlest.deliveredAt - horizon > 0 ? idlest.deliveredAt : horizon;
  }

  private boolean makeRoom(int cost, int limit) {
    if (reserved + cost > MAX_BYTES && limit == MAX_BYTES) {
      long now = context.nanos();
      arrivals.stream()
          .filter(arrival -> arrival.refused || now - arrival.touchedAt > STALE)
          .toList()
          .forEach(this::drop);
    }
    return reserved + cost <= limit;
  }

  private void deliverFrom(Arrival first) {
    Inflow inflow = first.inflow;
    for (Arrival next = first; next != null && next.isDue(); next = firstOf(inflow)) {
      Body body = Body.read(next.assembly.join());
      Wire.require(body.sender().fingerprint() == inflow.key.source(), "id unlike its address");
      Verdict verdict = taker.take(body, next.hops);
      if (verdict != Verdict.TAKEN) {
        next.refused = true;
        tellSoon(inflow, verdict == Verdict.FULL ? News.FULL : News.NO_LISTENER, next.number);
        return;
      }
      inflow.delivered = next.number;
      inflow.deliveredAt = context.nanos();
      List.copyOf(inflow.arrivals.headMap(next.number, true).values()).forEach(this::drop);
      tellSoon(inflow, News.NONE, 0);
    }
  }

  private static @Nullable Arrival firstOf(Inflow inflow) {
    return inflow.arrivals.isEmpty() ? null : inflow.arrivals.firstEntry().getValue();
  }

  private void drop(Arrival arrival) {
    arrival.inflow.arrivals.remove(arrival.number);
    arrivals.remove(arrival);
    reserved -= arrival.reserved;
  }

  /** One status serves all packets of a channel that arrive together. */
  private void tellSoon(Inflow inflow, News news, long number) {
    inflow.news = news;
    inflow.newsOf = number;
    untold.add(inflow);
    alarm.within(0);
  }

  private void tellAll() {
    for (Inflow inflow : untold) {
      tell(inflow, inflow.news, inflow.newsOf, 0, new Ranges());
      inflow.news = News.NONE;
    }
    untold.clear();
  }

  private void tell(Inflow inflow, News news, long number, int round, Ranges missing) {
    inflow.toldAt = context.nanos();
    Status status = new Status(inflow.key.channel(), inflow.delivered, news, number, round, missing);
router.send(status.write(router.begin(Packet.STATUS, inflow.key.source())));
  }
}
