package dev.earshot.route.hop;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.route.wire.Packet;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Link;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * Reliable delivery over single links: each packet crosses once, in any order, or the link fails.
 */
public final class Hops {
  private static final int MAX_BYTES_PER_LINK = 2 << 20;
  private static final int MAX_BYTES = 8 << 20;
  private static final long FAST_ROUND_NANOS = MILLISECONDS.toNanos(2);

  final Counter repeats;

  private final Context context;
  private final BiConsumer<Link, List<ByteBuffer>> onFailure;
  private final Counter overflows;
  private final Map<Link, HopSender> senders = new HashMap<>();
  private final Map<Link, HopReceiver> receivers = new HashMap<>();
  private final Map<Link, Long> stalledAt = new HashMap<>();
  private int bytes;

  /** The listener learns of each link that fails, and of the packets that were left on it. */
  public Hops(Context context, BiConsumer<Link, List<ByteBuffer>> onFailure) {
    this.context = context;
    this.onFailure = onFailure;
    repeats = context.counter("reactive.repeats", "scope", "hop");
    overflows = context.counter("reactive.dropped", "reason", "queue-full");
  }

  /** Returns a limit on bytes in flight, made smaller as the node's turns come more seldom. */
  public static int scaledToChannel(int bytes, Context context) {
    return (int)
        Math.max(1, bytes * FAST_ROUND_NANOS / Math.max(FAST_ROUND_NANOS, context.roundNanos()));
  }

  /** Queues a packet. One that finds no room is dropped, for its source to repair. */
  public void send(Link link, ByteBuffer packet, boolean own) {
    if (link.isUp()) {
      HopSender sender = sender(link);
      if (sender.bytes() < MAX_BYTES_PER_LINK && bytes < MAX_BYTES) {
        sender.send(packet, own);
      } else {
        overflows.increment();
      }
    }
  }

  /**
   * Queues another node's packet. On a shared channel, a neighbour that sends faster than this node
   * can pass on collides with the acknowledgements that it waits for; so it is asked to pause.
   */
  public void relay(Link from, Link to, ByteBuffer packet) {
    send(to, packet, false);
    HopReceiver receiver = receivers.get(from);
    if (receiver != null && Packet.kind(packet) == Packet.FRAGMENT) {
      receiver.askForPause(sender(to).queueDelayNanos());
    }
  }

  public HopSender sender(Link link) {
    return senders.computeIfAbsent(link, unused -> new HopSender(context, this, link));
  }

  /** Tells whether the link stalled, and nothing has been heard over it since. */
  public boolean isStalled(Link link) {
    Long since = stalledAt.get(link);
    return since != null && link.lastHeardNanos() - since <= 0;
  }

  /** Reads the hop's header, and tells whether the packet after it is new. */
  public boolean accept(Link from, ByteBuffer frame) {
    return receivers.computeIfAbsent(from, link -> new HopReceiver(context, link)).accept(frame);
  }

  public void onAck(Link from, ByteBuffer frame) {
    HopSender sender = senders.get(from);
    if (sender != null) {
      sender.onAck(frame);
    }
  }

  void onStall(Link link) {
    stalledAt.put(link, context.nanos());
    onFailure.accept(link, sender(link).clear());
  }

  public void onLinkDown(Link link) {
    receivers.remove(link);
    stalledAt.remove(link);
    HopSender sender = senders.remove(link);
    if (sender != null) {
      onFailure.accept(link, sender.clear());
    }
  }

  void account(int change) {
    bytes += change;
  }
}
