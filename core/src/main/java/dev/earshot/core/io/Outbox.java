package dev.earshot.core.io;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.core.metrics.Meters;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Transport;
import dev.earshot.toolkit.time.Backoff;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Packs queued frames into datagrams once the current event is over, and offers them to the
 * transport until it takes them. Each addressee has a queue of its own, so a unicast that is stuck
 * holds up neither a beacon nor another neighbour.
 */
public final class Outbox {
  private static final int MAX_UNICAST_BYTES = 4 << 20;
  private static final Backoff RETRY =
      new Backoff(MICROSECONDS.toNanos(200), MILLISECONDS.toNanos(20));

  private final ProtocolThread loop;

  private final Envelope envelope;
  private final Runnable onWritable;

  private final FrameQueue toAll = new FrameQueue();
  private final Map<Addressee, FrameQueue> toOne = new LinkedHashMap<>();
  private final Counter datagrams;
  private final Counter bytes;
  private final Counter refusals;
  private @Nullable Transport transport;
  private int maxUnsealed;
  private long run;
  private int multicastCounter;
  private int unicastCounter;
  private int unicastBytes;
  private boolean flushPending;
  private boolean retryPending;
  private boolean refused;
  private int retries;

  public Outbox(ProtocolThread loop, Envelope envelope, Meters meters, Runnable onWritable) {
    this.loop = loop;

    this.envelope = envelope;
    this.onWritable = onWritable;
    datagrams = meters.counter("datagrams.sent");
    bytes = meters.counter("bytes.sent");
    refusals = meters.counter("frames.refused");
  }

  /** Takes the transport, which is made later because its provider's context has this outbox. */
  public void attach(Transport transport) {
    this.transport = transport;
    int maxDatagram = Math.min(transport.maxDatagram(), Limits.DATAGRAM_BYTES);
    if (maxDatagram < Limits.MIN_DATAGRAM_BYTES) {
      throw new IllegalArgumentException(
          "The transport's maxDatagram() is %d bytes; Earshot needs at least %d."
              .formatted(maxDatagram, Limits.MIN_DATAGRAM_BYTES));
    }
    maxUnsealed = maxDatagram - envelope.overhead();
  }

  /** Sends under this run id from now on, with counters that say nothing of the last one. */
  public void beginRun(long run) {
    this.run = run;
    envelope.beginRun(loop.random());
    multicastCounter = 0;
    unicastCounter = 0;
  }

  public int maxFrame() {
    return maxUnsealed - Envelope.UNICAST_HEADER_BYTES - Envelope.FRAME_HEADER_BYTES;
  }

  /** Queues one of the node's own frames, ahead of any protocol's. */
  public void control(int type, ByteBuffer body) {
    add(toAll, FrameQueue.NODE_LANE, type, body);
  }

  public boolean multicast(int type, ByteBuffer body, Priority priority) {
    return add(toAll, FrameQueue.laneOf(priority), type, body);
  }

  public boolean unicast(Addressee to, int type, ByteBuffer body, Priority priority) {
    if (unicastBytes > MAX_UNICAST_BYTES) {
      return refuse();
    }
    FrameQueue queue = toOne.computeIfAbsent(to, unused -> new FrameQueue());
    int before = queue.bytes();
    boolean added = add(queue, FrameQueue.laneOf(priority), type, body);
    unicastBytes += queue.bytes() - before;
    return added;
  }

  /** Drops what waits for a neighbour that has gone. */
  public void forget(Addressee neighbor) {
    FrameQueue queue = toOne.remove(neighbor);
    if (queue != null) {
      unicastBytes -= queue.bytes();
      flushSoon();
    }
  }

  private boolean add(FrameQueue queue, int lane, int type, ByteBuffer body) {
    if (body.remaining() > maxFrame()) {
      throw new IllegalArgumentException(
          "A frame of " + body.remaining() + " bytes is past the limit of " + maxFrame());
    }
    flushSoon();
    return queue.offer(lane, type, body) || refuse();
  }

  private boolean refuse() {
    refusals.increment();
    refused = true;
    return false;
  }

  private void flushSoon() {
    if (!flushPending) {
      flushPending = true;
      loop.after(
          0,
          () -> {
            flushPending = false;
            flush();
          });
    }
  }

  /** Hands the transport all that it takes now. */
  public void flush() {
    int sentBefore = multicastCounter + unicastCounter;
    boolean drained = drain(toAll, null);
    List<Addressee> addressees = new ArrayList<>(toOne.keySet());
    for (Addressee addressee : addressees) {
      FrameQueue queue = toOne.get(addressee);
      if (queue != null) {
        int before = queue.bytes();
        drained &= drain(queue, addressee);
        unicastBytes -= before - queue.bytes();
      }
    }
    toOne.values().removeIf(FrameQueue::isEmpty);
    boolean progress = multicastCounter + unicastCounter != sentBefore;
    if (!drained) {
      retryLater(progress);
    }
    if (refused && (progress || drained)) {
      refused = false;
      onWritable.run();
    }
  }

  private void retryLater(boolean progress) {
    if (progress) {
      retries = 0;
    }
    if (!retryPending) {
      retryPending = true;
      loop.after(
          RETRY.delayNanos(retries++),
          () -> {
            retryPending = false;
            flush();
          });
    }
  }

  private boolean drain(FrameQueue queue, @Nullable Addressee addressee) {
    int header = addressee == null ? Envelope.HEADER_BYTES : Envelope.UNICAST_HEADER_BYTES;
    while (!queue.isEmpty()) {
      ByteBuffer plain = ByteBuffer.allocate(Math.min(maxUnsealed, header + queue.bytes()));
      int counter = addressee == null ? multicastCounter : unicastCounter;
      envelope.putHeader(plain, run, counter, addressee);
      int frames = queue.copyInto(plain);
      ByteBuffer datagram = envelope.finish(plain.flip());
      int length = datagram.limit();
      if (!offer(datagram, addressee)) {
        return false;
      }
      queue.remove(frames);
      if (addressee == null) {
        multicastCounter++;
      } else {
        unicastCounter++;
      }
      datagrams.increment();
      bytes.add(length);
    }
    return true;
  }

  /** A datagram at which the transport throws counts as sent and lost. */
  private boolean offer(ByteBuffer datagram, @Nullable Addressee addressee) {
    Transport transport = requireNonNull(this.transport);
    try {
      return addressee == null
          ? transport.broadcast(datagram)
          : transport.unicast(addressee.address(), datagram);
    } catch (RuntimeException e) {
      loop.report(e);
      return true;
    }
  }
}
