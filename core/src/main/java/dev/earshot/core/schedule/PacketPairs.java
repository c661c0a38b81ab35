package dev.earshot.core.schedule;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.core.io.Addressee;
import dev.earshot.core.io.Envelope;
import dev.earshot.core.io.Outbox;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Measures the rate of the channel by packet pairs. Now and then a node sends a tiny datagram right
 * in front of one that it sends anyway. The second then arrives as soon as the channel allows, so
 * the gap before it is its airtime. Loss does not change that gap, so a lossy link is not taken for
 * a slow one. An idle node sends no pairs.
 *
 * <p>A multicast pair tells every neighbour. A unicast may be much faster, and differs from link to
 * link, so its addressee reports back. The sender of a multicast pair learns nothing itself, so it
 * can ask for one in return. A few neighbours then send their next multicast as a pair.
 *
 * <pre>
 * pair:        empty, or one byte to ask for a pair in return
 * pair report: bytes a second, a varint
 * </pre>
 */
public final class PacketPairs {
  private static final ByteBuffer EMPTY = ByteBuffer.allocate(0);
  private static final ByteBuffer ASKING = ByteBuffer.allocate(1);
  private static final long MIN_INTERVAL_NANOS = SECONDS.toNanos(1);
  private static final int INTERVAL_WINDOWS = 8;

  /**
   * On a slow channel pairs are this many slots apart, up to a time in which a wrong rate mends.
   */
  private static final int INTERVAL_SLOTS = 400;

  private static final long SLOW_INTERVAL_NANOS = SECONDS.toNanos(20);

  /** After this many intervals without a sample, the channel may have changed. */
  private static final int PAUSE_INTERVALS = 3;

  /** Of neighbours that react to the same frame, about this many send a pair. */
  private static final int SENDERS_PER_NEIGHBORHOOD = 2;

  /** The time of a smaller unicast is mostly overhead, and says little of a bulk transfer. */
  private static final int MIN_UNICAST_SHARE = 2;

  /** About this many answer a pair. A node with no more neighbours than this always asks. */
  private static final int ANSWERS = 3;

  private static final long REST_AFTER_SLEEP_NANOS = SECONDS.toNanos(10);

  private static final int MAX_LATE_REQUESTS = 3;
  private static final int MAX_NEIGHBORS_TO_TRUST = 8;

  private record Expected(long run, boolean unicast, int counter) {}

  private final ProtocolThread loop;
  private final Outbox outbox;
  private final Channel channel;
  private final BoundedMap<Expected, Boolean> expected = new BoundedMap<>(32);
  private final Map<Addressee, RateEstimate> unicastRates = new HashMap<>();
  private long nextMulticastAt;
  private long nextUnicastAt;
  private long restsUntil;
  private @Nullable ByteBuffer requested;
  private boolean measuredOnLink;
  private int lateRequests;

  public PacketPairs(ProtocolThread loop, Outbox outbox, Channel channel) {
    this.loop = loop;
    this.outbox = outbox;
    this.channel = channel;
    restsUntil = nextMulticastAt = nextUnicastAt = loop.nanos();
  }

  /** Notes that the datagram which follows this one from its sender is the second of a pair. */
  public void onFirst(ByteBuffer datagram, ByteBuffer frame) {
    if (requested == null
        && frame.hasRemaining()
        && loop.random().nextInt(Math.max(1, channel.neighbors())) < ANSWERS) {
      requested = EMPTY;
    }
    expected.put(key(datagram, 1), true);
  }

  /** Takes any datagram, and returns the report that its sender is to get, if there is one. */
  public @Nullable ByteBuffer onDatagram(ByteBuffer datagram, long gapNanos, boolean overLink) {
    if (expected.size() == 0 || expected.get(key(datagram, 0)) == null) {
      return null;
    }
    expected.remove(key(datagram, 0));
    double sample = RateEstimate.rateOf(datagram.limit(), gapNanos);
    if (Envelope.isUnicast(datagram)) {
      if (!overLink) {
        return null;
      }
      channel.onUnicastSample(sample);
      return new FrameWriter().varint((long) sample).toBuffer();
    }
    // Anyone can send a slow pair, so strangers count only while the node has nothing better.
    measuredOnLink |= overLink;
    if (!channel.isRateGiven() && (overLink || !measuredOnLink)) {
      add(channel.rate(), sample);
    }
    return null;
  }

  public void onReport(Addressee from, ByteBuffer frame) {
    double sample = Math.max(RateEstimate.MIN, (double) Wire.getVarlong(frame));
    double assumed = channel.rate().bytesPerSecond();
    add(unicastRates.computeIfAbsent(from, unused -> new RateEstimate(assumed)), sample);
  }

  private void add(RateEstimate estimate, double sample) {
    estimate.add(sample, loop.nanos(), PAUSE_INTERVALS * intervalNanos());
    // A crowd that waited for loss before it slowed down would jam first.
    if (!channel.hasRecentLoss() && channel.neighbors() <= MAX_NEIGHBORS_TO_TRUST) {
      estimate.trustFastest();
    }
  }

  /** A node that wakes for a moment leaves the measuring to others, and saves its battery. */
  public void onWake() {
    restsUntil = loop.nanos() + REST_AFTER_SLEEP_NANOS;
  }

  /** Has the next multicast sent as a pair, even if it is a beacon. */
  public void request() {
    requested = ASKING;
  }

  /** Asks again for samples, since the pairs of a start may all have collided. */
  public void onBeaconInterval() {
    if (channel.neighbors() > 0
        && !channel.isRateGiven()
        && channel.rate().isAssumed()
        && lateRequests < MAX_LATE_REQUESTS) {
      lateRequests++;
      request();
    }
  }

  private void sendFirst(@Nullable Addressee to, ByteBuffer frame) {
    int sent = outbox.send(to, Envelope.PAIR, frame);
    channel.use(sent == 0 ? 0 : airtimeNanos(to, sent));
  }

  /** Sends the first of a pair if one is due, in front of a datagram with that many bytes. */
  void before(@Nullable Addressee to, int bytes, boolean isBeacon) {
    if (restsUntil - loop.nanos() > 0) {
      return;
    }
    if (to == null && requested != null) {
      sendFirst(null, requested);
      requested = null;
    } else if (!isBeacon
        && !channel.isRateGiven()
        && (to == null ? takeMulticastTurn() : takeUnicastTurn(to, bytes))) {
      sendFirst(to, to == null && needsAnswer() ? ASKING : EMPTY);
    }
  }

  /**
   * A unicast is taken to be no slower than a multicast, since radios send those at their lowest.
   */
  long airtimeNanos(@Nullable Addressee to, int bytes) {
    RateEstimate own = to == null || to.isFallback() ? null : unicastRates.get(to);
    long multicast = channel.airtimeNanos(bytes);
    return own == null ? multicast : Math.min(multicast, own.airtimeNanos(bytes));
  }

  void forget(Addressee neighbor) {
    unicastRates.remove(neighbor);
  }

  /** Its own pairs keep the neighbours from sending theirs, so a low estimate would never mend. */
  private boolean needsAnswer() {
    RateEstimate rate = channel.rate();
    return channel.neighbors() <= ANSWERS
        || (rate.bytesPerSecond() <= RateEstimate.INITIAL
            && !rate.wasSampledWithin(loop.nanos(), PAUSE_INTERVALS * MIN_INTERVAL_NANOS));
  }

  private boolean takeMulticastTurn() {
    long now = loop.nanos();
    if (channel.neighbors() == 0
        || now - nextMulticastAt < 0
        || channel.rate().isCurrent(now, intervalNanos())) {
      return false;
    }
    // After a quiet time this node is the one to begin, and the others should know before they
    // answer.
    boolean begins = !channel.wasActiveWithin(intervalNanos());
    if (!begins && loop.random().nextInt(channel.neighbors()) >= SENDERS_PER_NEIGHBORHOOD) {
      return false;
    }
    nextMulticastAt = now + intervalNanos() / 2;
    return true;
  }

  private boolean takeUnicastTurn(Addressee to, int bytes) {
    long now = loop.nanos();
    if (to.revision() == 0
        || to.isFallback()
        || bytes < outbox.maxFrame() / MIN_UNICAST_SHARE
        || now - nextUnicastAt < 0) {
      return false;
    }
    nextUnicastAt =
        now + (unicastRates.containsKey(to) ? 2 * intervalNanos() : intervalNanos() / 4);
    return true;
  }

  private long intervalNanos() {
    long bySlots = Math.min(SLOW_INTERVAL_NANOS, INTERVAL_SLOTS * channel.slotNanos());
    return Math.max(
        Math.max(MIN_INTERVAL_NANOS, bySlots), INTERVAL_WINDOWS * channel.windowNanos());
  }

  private static Expected key(ByteBuffer datagram, int ahead) {
    return new Expected(
        Envelope.run(datagram), Envelope.isUnicast(datagram), Envelope.counter(datagram) + ahead);
  }
}
