package dev.earshot.lookupbase.channel;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.LinkQuality;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * The sending end of a channel: cuts messages into segments and repeats them until acknowledged.
 */
final class OutStream {
  /** The segments that may be under way, counted from the first that is not acknowledged. */
  static final int MAX_WINDOW = 32;

  private static final int MIN_WINDOW = 4;
  private static final long TIMEOUT_MARGIN_NANOS = MILLISECONDS.toNanos(10);
  private static final int MAX_BACKOFF = 16;

  /** Loss is measured from few beacons and in the other direction, so at least this is assumed. */
  private static final double ASSUMED_LOSS = 0.3;

  /** The chance that a live neighbour is taken for silent. */
  private static final double FALSE_SILENCE_CHANCE = Math.exp(-12);

  private static final class Segment {
    final long number;
    final ByteBuffer bytes;
    long sentAt;
    boolean acknowledged;

    Segment(long number, ByteBuffer bytes) {
      this.number = number;
      this.bytes = bytes;
    }
  }

  /** A message and the length in front of it, or what is left of them. */
  private record Waiting(ByteBuffer length, ByteBuffer message, BooleanSupplier isWanted) {
    int remaining() {
      return length.remaining() + message.remaining();
    }
  }

  private final Context context;
  private final Link link;
  private final long id;
  private final Consumer<ByteBuffer> wire;
  private final Context.Counter repeats;
  private final ArrayDeque<Waiting> waiting = new ArrayDeque<>(4);
  private final ArrayDeque<Segment> inFlight = new ArrayDeque<>(4);
  private int waitingBytes;
  private long nextNumber;
  private int window = MIN_WINDOW;

  private int unanswered;

  /** The acknowledgements in a row that ask for a segment which is no longer kept. */
  private int acksBehind;

  OutStream(
      Context context, Link link, long id, Consumer<ByteBuffer> wire, Context.Counter repeats) {
    this.context = context;
    this.link = link;
    this.id = id;
    this.wire = wire;
    this.repeats = repeats;
  }

  long id() {
    return id;
  }

  int waitingBytes() {
    return waitingBytes;
  }

  boolean isIdle() {
    return waiting.isEmpty() && inFlight.isEmpty();
  }

  void add(ByteBuffer message, BooleanSupplier isWanted) {
    ByteBuffer length = new FrameWriter().varint(message.remaining()).toBuffer();
    waiting.add(new Waiting(length, message.slice(), isWanted));
    waitingBytes += length.remaining() + message.remaining();
  }

  /** Returns how long an answer may take before a loss is likely. */
  static long timeoutNanos(Link link) {
    return link.timeoutNanos() + TIMEOUT_MARGIN_NANOS;
  }

  /** Tells whether so many tries went unanswered that loss no longer explains it. */
  boolean isUnanswered() {
    return unanswered > quality().triesFor(FALSE_SILENCE_CHANCE);
  }

  /** Tells whether the neighbour has lost what it once took: reordering explains only a window. */
  boolean isBeyondRepair() {
    return acksBehind > MAX_WINDOW;
  }

  /** Sends what is due, for as long as it is this node's turn. */
  void send() {
    long now = context.nanos();
    long retryDelayNanos = retryDelayNanos();
    boolean repeated = false;
    for (Segment segment : inFlight) {
      // A neighbour that does not answer is tried with one segment only.
      if (!segment.acknowledged
          && now - segment.sentAt >= retryDelayNanos
          && context.isSendable(link)) {
        segment.sentAt = now;
        if (!repeated || unanswered < MIN_WINDOW) {
          transmit(segment);
          repeats.increment();
        }
        repeated = true;
      }
    }
    if (repeated) {
      unanswered++;
      window = Math.max(MIN_WINDOW, window / 2);
    }
    while (inFlight.size() < window && hasWanted() && context.isSendable(link)) {
      Segment segment = nextSegment();
      segment.sentAt = now;
      inFlight.add(segment);
      transmit(segment);
    }
  }

  /** Returns the time until something is due, or -1 if only an acknowledgement can make it so. */
  long dueInNanos() {
    if (waitingBytes > 0 && inFlight.size() < window) {
      return 0;
    }
    long now = context.nanos();
    long next = retryDelayNanos();
    return inFlight.stream()
        .filter(segment -> !segment.acknowledged)
        .mapToLong(segment -> Math.max(0, segment.sentAt + next - now))
        .min()
        .orElse(-1);
  }

  /** Takes the number that the neighbour expects, the later ones that it has, and our timestamp. */
  void onAck(long expected, long later, short timestamp) {
    Wire.require(expected <= nextNumber, "acknowledges what was not sent");
    link.onRoundTrip(MILLISECONDS.toNanos((timestamp() - timestamp) & 0xffff));
    unanswered = 0;
    if (expected < nextNumber - inFlight.size()) {
      acksBehind++;
      return;
    }
    acksBehind = 0;
    while (!inFlight.isEmpty() && inFlight.peek().number < expected) {
      inFlight.remove();
      window = Math.min(MAX_WINDOW, window + 1);
    }
    Segment first = inFlight.peek();
    if (first != null && first.acknowledged) {
      // It asks for what it once had, so it has lost the link and opened the stream anew.
      inFlight.forEach(segment -> segment.acknowledged = false);
    }
    for (Segment segment : inFlight) {
      long ahead = segment.number - expected;
      segment.acknowledged |= ahead > 0 && ahead < MAX_WINDOW && (later >>> ahead & 1) != 0;
    }
  }

  /** Backs off fully where the tries may be the cause of the loss, and gently where they cannot. */
  private long retryDelayNanos() {
    long round = context.roundNanos();
    long first = timeoutNanos(link) + round;
    double factor = 8 * round > first ? 2 : 1 + quality().roundTripChance() / 5;
    return new Backoff(first, MAX_BACKOFF * first, factor).delayNanos(unanswered);
  }

  private LinkQuality quality() {
    return new LinkQuality(Math.max(ASSUMED_LOSS, link.loss()));
  }

  private Segment nextSegment() {
    int header = 1 + Wire.varintSize(id) + Wire.varintSize(nextNumber) + Short.BYTES;
    ByteBuffer bytes =
        ByteBuffer.allocate(Math.min(waitingBytes, context.preferredFrame() - header));
    while (bytes.hasRemaining() && hasWanted()) {
      Waiting first = waiting.element();
      for (ByteBuffer part : List.of(first.length(), first.message())) {
        bytes.put(Wire.slice(part, Math.min(part.remaining(), bytes.remaining())));
      }
      if (first.remaining() == 0) {
        waiting.remove();
      }
    }
    waitingBytes -= bytes.position();
    return new Segment(nextNumber++, bytes.flip());
  }

  /** Drops the first messages if they are no longer wanted, unless a part has left already. */
  private boolean hasWanted() {
    while (!waiting.isEmpty()
        && waiting.element().length().position() == 0
        && !waiting.element().isWanted().getAsBoolean()) {
      waitingBytes -= waiting.remove().remaining();
    }
    return !waiting.isEmpty();
  }

  private void transmit(Segment segment) {
    boolean opening = inFlight.element().number == 0;
    ByteBuffer frame =
        new FrameWriter(opening ? MessageType.FIRST_SEGMENT : MessageType.SEGMENT)
            .varint(id)
            .varint(segment.number)
            .int16(timestamp())
            .bytes(segment.bytes)
            .toBuffer();
    wire.accept(frame);
  }

  private short timestamp() {
    return (short) Math.floorDiv(context.nanos(), 1_000_000);
  }
}
