package dev.earshot.rapid;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Limits;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The recent fragments of all senders. Past its bounds, the oldest go first. */
final class FragmentStore {
  private static final int MAX_BYTES = 8 << 20;
  private static final int BYTES_PER_FRAGMENT = 200;
  private static final int MAX_STREAMS = 2 * Limits.NODES;

  /** The time for repair that this node's own sends must leave to a fragment. */
  private static final long MIN_RETENTION_NANOS = SECONDS.toNanos(10);

  private final Context context;
  private final Consumer<StoredFragment> onPurge;
  private final long retentionNanos;
  private final Map<Long, SenderStream> streams = new LinkedHashMap<>(2, 0.75f, true);
  private final IdleStreams idle = new IdleStreams(MAX_STREAMS);
  private final Set<SenderStream> nonEmpty = new LinkedHashSet<>();
  private final PriorityQueue<StoredFragment> byAge =
      new PriorityQueue<>(1, (a, b) -> Long.signum(a.sentAt - b.sentAt));
  private final Counter evicted;
  private final Counter gaps;
  private volatile int bytes;

  FragmentStore(Context context, Consumer<StoredFragment> onPurge) {
    this.context = context;
    this.onPurge = onPurge;
    retentionNanos = Retention.nanos(context);
    evicted = context.counter("rapid.evicted");
    gaps = context.counter("rapid.gaps");
    context.gauge("rapid.held.bytes", () -> bytes);
  }

  @Nullable SenderStream find(long token) {
    SenderStream stream = streams.get(token);
    if (stream != null) {
      return stream;
    }
    SenderStream archived = idle.take(token);
    return archived == null ? null : open(archived);
  }

  SenderStream stream(long token) {
    SenderStream stream = find(token);
    return stream != null ? stream : open(new SenderStream(token));
  }

  /** Puts away the streams that are idle. No caller may be at work on a stream meanwhile. */
  void moveIdleStreams() {
    for (Iterator<SenderStream> all = streams.values().iterator(); all.hasNext(); ) {
      SenderStream stream = all.next();
      if (stream.isIdle()) {
        idle.add(stream);
        all.remove();
      }
    }
  }

  /** Returns the streams that hold fragments. */
  Collection<SenderStream> nonEmpty() {
    return nonEmpty;
  }

  boolean isTooOld(long ageNanos) {
    return ageNanos >= retentionNanos;
  }

  /** Tells whether another fragment would push out one that neighbours may well still ask for. */
  boolean isFull() {
    return bytes > MAX_BYTES - Limits.DATAGRAM_BYTES - BYTES_PER_FRAGMENT
        && context.nanos() - byAge.element().sentAt < MIN_RETENTION_NANOS;
  }

  void add(StoredFragment stored) {
    stored.stream.add(stored);
    nonEmpty.add(stored.stream);
    byAge.add(stored);
    account(sizeOf(stored));
  }

  /** Drops what is too old, or too much. */
  void purge() {
    while (!byAge.isEmpty() && isTooOld(context.nanos() - byAge.element().sentAt)) {
      purgeOldest();
    }
    while (bytes > MAX_BYTES) {
      evicted.increment();
      purgeOldest();
    }
  }

  /** Returns a hash of the highest fragment of each stream. */
  int digest() {
    purge();
    long sum = 0;
    for (SenderStream stream : nonEmpty) {
      sum += Hashes.of(stream.token, stream.stored.lastKey());
    }
    return (int) sum;
  }

  private SenderStream open(SenderStream stream) {
    if (streams.size() >= MAX_STREAMS) {
      forgetIdlestStream();
    }
    streams.put(stream.token, stream);
    return stream;
  }

  private void purgeOldest() {
    StoredFragment stored = byAge.remove();
    account(-sizeOf(stored));
    if (stored.stream.purge(stored)) {
      gaps.increment();
      context.warnOnce(
          "gap",
          "A broadcast expired before all of it came: its sender stopped, was out of reach for"
              + " longer than rapid.retention, or has a rapid.rate that the network cannot carry.");
    }
    if (stored.stream.stored.isEmpty()) {
      nonEmpty.remove(stored.stream);
    }
    onPurge.accept(stored);
  }

  private void forgetIdlestStream() {
    while (nonEmpty.size() >= streams.size()) {
      evicted.increment();
      purgeOldest();
    }
    streams.values().stream()
        .filter(stream -> stream.stored.isEmpty())
        .findFirst()
        .ifPresent(stream -> streams.remove(stream.token));
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // One thread writes; the gauge only reads.
  private void account(int change) {
    bytes += change;
  }

  private static int sizeOf(StoredFragment stored) {
    return stored.fragment.length() + BYTES_PER_FRAGMENT;
  }
}
