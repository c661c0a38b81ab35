package dev.earshot.route.delivery;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.route.routing.Router;
import dev.earshot.route.wire.DeliveryReport;
import dev.earshot.route.wire.DeliveryReport.State;
import dev.earshot.route.wire.MessageBody;
import dev.earshot.route.wire.MessageHeader;
import dev.earshot.route.wire.Packet;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Recipient.Verdict;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.Fragment;
import dev.earshot.toolkit.wire.Ranges;
import dev.earshot.toolkit.wire.Reassembly;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Puts messages together, and hands each over once and in the order of its stream. */
public final class Receiver {
  /** Takes whole messages. */
  @FunctionalInterface
  public interface Listener {
    Verdict take(MessageBody body, int hops);
  }

  private static final int MAX_STREAMS = 4 * Limits.NODES;
  private static final int MAX_BYTES = 8 << 20;
  private static final int BYTES_PER_FRAGMENT = 100;

  private static final long PROGRESS_SPACING_NANOS = SECONDS.toNanos(1);
  private static final long SLOW_PROGRESS_SPACING_NANOS = SECONDS.toNanos(4);

  /** A message that its sender has not mentioned for so long may have to make room. */
  private static final long STALE_NANOS = SECONDS.toNanos(5);

  private static final long REASSEMBLY_TTL_NANOS = SECONDS.toNanos(60);

  private record Key(long source, long stream) {}

  /** The receiving end of a stream. */
  private static final class InStream {
    final Key key;

    /** Every delivery on it after this time is remembered. */
    final long remembersSince;

    final TreeMap<Long, Incoming> incoming = new TreeMap<>();
    long delivered;
    long deliveredAt;

    /**
     * The number of the last reply, and when it came. Anyone can send a reply that fits no request,
     * in any stream, so this holds only until a later message has a lower number.
     */
    long replied;

    long repliedAt;
    long reportedAt;
    State state = State.NONE;
    long stateOf;

    InStream(Key key, long remembersSince, long now) {
      this.key = key;
      this.remembersSince = remembersSince;
      deliveredAt = remembersSince;
      reportedAt = now;
    }

    /** Returns the highest number that counts as handed over. */
    long taken() {
      return Math.max(delivered, replied);
    }
  }

  /** A message that is not whole yet, not next yet, or was refused. */
  private static final class Incoming {
    final InStream stream;
    final long number;
    final Reassembly reassembly;
    final int reserved;
    long previous = Long.MAX_VALUE;
    long touchedAt;
    int hops;
    boolean refused;

    Incoming(InStream stream, long number, Reassembly reassembly, int reserved) {
      this.stream = stream;
      this.number = number;
      this.reassembly = reassembly;
      this.reserved = reserved;
    }

    boolean isDue() {
      return reassembly.isWhole() && previous <= stream.taken();
    }
  }

  private final Context context;
  private final Router router;
  private final Listener listener;
  private final Alarm alarm;
  private final BoundedMap<Key, InStream> streams =
      new BoundedMap<Key, InStream>(MAX_STREAMS).onEviction((key, stream) -> forget(stream));
  private final Set<Incoming> incoming = new LinkedHashSet<>();
  private final Set<InStream> unreported = new LinkedHashSet<>();
  private int reserved;

  /**
   * The time from which this node remembers every delivery: its start, or later if it had to forget
   * a stream.
   */
  private long remembersSince;

  public Receiver(Context context, Router router, Listener listener) {
    this.context = context;
    this.router = router;
    this.listener = listener;
    alarm = new Alarm(context, this::reportAll);
    remembersSince = context.nanos();
  }

  public void onFragment(long source, int hops, ByteBuffer in) {
    MessageHeader header = MessageHeader.read(in);
    Fragment fragment = Fragment.read(in);
    Incoming message = admit(source, header, fragment.count());
    if (message != null && message.reassembly.add(fragment)) {
      message.hops = hops;
      if (message.isDue()) {
        deliverFrom(message);
      } else if (context.nanos() - message.stream.reportedAt > progressSpacingNanos()
          && !unreported.contains(message.stream)) {
        reportSoon(message.stream, State.ARRIVING, header.number());
      }
    }
  }

  public void onPoll(long source, ByteBuffer in) {
    MessageHeader header = MessageHeader.read(in);
    int count = Wire.getVarint(in, Fragment.MAX_COUNT);
    int round = Wire.getByte(in);
    Wire.require(count > 0 || header.number() == 0, "no fragments");
    Incoming message = admit(source, header, count);
    if (message == null) {
      return;
    }
    if (message.isDue()) {
      deliverFrom(message);
    } else if (!message.reassembly.isWhole()) {
      sendReport(
          message.stream, State.MISSING, header.number(), round, message.reassembly.missing());
    }
  }

  public void onCancel(long source, ByteBuffer in) {
    InStream stream = streams.get(new Key(source, in.getLong()));
    Incoming message = stream == null ? null : stream.incoming.get(Wire.getVarlong(in));
    if (message != null) {
      drop(message);
    }
  }

  public void trim() {
    long now = context.nanos();
    incoming.stream()
        .filter(a -> now - a.touchedAt > context.stretched(REASSEMBLY_TTL_NANOS))
        .toList()
        .forEach(this::drop);
  }

  /** Returns the place for the message, or null after telling the sender why it has none. */
  private @Nullable Incoming admit(long source, MessageHeader header, int count) {
    InStream stream = stream(new Key(source, header.stream()));
    long now = context.nanos();
    if (header.number() < stream.replied && header.ageNanos() < now - stream.repliedAt) {
      stream.replied = 0;
    }
    if (header.number() <= stream.taken()) {
      unreported.add(stream);
      alarm.within(0);
      return null;
    }
    Incoming message = stream.incoming.get(header.number());
    if (message == null) {
      if (header.ageNanos() > now - stream.remembersSince) {
        sendReport(stream, State.TOO_OLD, header.number(), 0, new Ranges());
        return null;
      }
      int size = Math.min(MessageBody.MAX_BYTES, count * context.maxFrame());
      int cost = size + count * BYTES_PER_FRAGMENT;
      // Messages that wait for others get half of the room, so that those others find some.
      if (!makeRoom(cost, header.previous() <= stream.taken() ? MAX_BYTES : MAX_BYTES / 2)) {
        if (header.previous() <= stream.taken()) {
          reportSoon(stream, State.FULL, header.number());
        }
        return null;
      }
      message = new Incoming(stream, header.number(), new Reassembly(count, size), cost);
      stream.incoming.put(message.number, message);
      incoming.add(message);
      reserved += cost;
    }
    message.previous = Math.min(message.previous, header.previous());
    message.touchedAt = now;
    return message;
  }

  private long progressSpacingNanos() {
    return context.stretch() > 1
        ? context.stretched(SLOW_PROGRESS_SPACING_NANOS)
        : PROGRESS_SPACING_NANOS;
  }

  private InStream stream(Key key) {
    InStream stream =
        streams.getOrPut(key, () -> new InStream(key, remembersSince, context.nanos()));
    streams.put(key, stream);
    return stream;
  }

  private void forget(InStream idlest) {
    List.copyOf(idlest.incoming.values()).forEach(this::drop);
    remembersSince = idlest.deliveredAt - remembersSince > 0 ? idlest.deliveredAt : remembersSince;
  }

  private boolean makeRoom(int cost, int limit) {
    if (reserved + cost > MAX_BYTES && limit == MAX_BYTES) {
      long now = context.nanos();
      incoming.stream()
          .filter(
              message ->
                  message.refused || now - message.touchedAt > context.stretched(STALE_NANOS))
          .toList()
          .forEach(this::drop);
    }
    return reserved + cost <= limit;
  }

  private void deliverFrom(Incoming first) {
    InStream stream = first.stream;
    for (Incoming next = first; next != null && next.isDue(); next = firstOf(stream)) {
      MessageBody body = MessageBody.read(next.reassembly.join());
      Wire.require(body.sender().fingerprint() == stream.key.source(), "id unlike its address");
      Verdict verdict = listener.take(body, next.hops);
      if (verdict != Verdict.TAKEN) {
        next.refused = true;
        reportSoon(stream, verdict == Verdict.FULL ? State.FULL : State.NO_LISTENER, next.number);
        return;
      }
      if (body.isReply()) {
        stream.replied = next.number;
        stream.repliedAt = context.nanos();
      } else {
        stream.delivered = next.number;
        stream.deliveredAt = context.nanos();
      }
      List.copyOf(stream.incoming.headMap(next.number, true).values()).forEach(this::drop);
      reportSoon(stream, State.NONE, 0);
    }
  }

  private static @Nullable Incoming firstOf(InStream stream) {
    return stream.incoming.isEmpty() ? null : stream.incoming.firstEntry().getValue();
  }

  private void drop(Incoming message) {
    message.stream.incoming.remove(message.number);
    incoming.remove(message);
    reserved -= message.reserved;
  }

  /** One report serves all packets of a stream that arrive together. */
  private void reportSoon(InStream stream, State state, long number) {
    stream.state = state;
    stream.stateOf = number;
    unreported.add(stream);
    alarm.within(0);
  }

  private void reportAll() {
    for (InStream stream : unreported) {
      sendReport(stream, stream.state, stream.stateOf, 0, new Ranges());
      stream.state = State.NONE;
    }
    unreported.clear();
  }

  private void sendReport(InStream stream, State state, long number, int round, Ranges missing) {
    stream.reportedAt = context.nanos();
    DeliveryReport report =
        new DeliveryReport(stream.key.stream(), stream.taken(), state, number, round, missing);
    router.send(report.write(router.begin(Packet.REPORT, stream.key.source())));
  }
}
