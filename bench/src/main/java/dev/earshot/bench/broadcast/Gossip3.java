package dev.earshot.bench.broadcast;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.bench.StudyProvider;
import dev.earshot.spi.BroadcastProtocol;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.spi.Recipient;
import dev.earshot.spi.Reply;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The baselines. A node passes a new message on with a fixed chance, or else later if it has heard
 * no second copy: GOSSIP3 of Haas, Halpern and Li with m = 1. With a chance of 1 that is flooding.
 * It takes only messages that fit a frame, and never forgets one.
 */
final class Gossip3 implements BroadcastProtocol {
  private static final long JITTER_NANOS = MILLISECONDS.toNanos(10);
  private static final long SECOND_COPY_WAIT_NANOS = MILLISECONDS.toNanos(50);

  private final Context context;
  private final double chance;
  private final Context.Counter sends;
  private final Map<Long, Integer> copies = new HashMap<>();
  private @Nullable Recipient recipient;

  static StudyProvider<BroadcastProtocol> provider(String name, int wireId, double chance) {
    return new StudyProvider<>(
        BroadcastProtocol.class, name, wireId, context -> new Gossip3(context, chance));
  }

  private Gossip3(Context context, double chance) {
    this.context = context;
    this.chance = chance;
    sends = context.counter("baseline.frames.sent", "kind", "data");
  }

  @Override
  public void deliverTo(Recipient recipient) {
    this.recipient = recipient;
  }

  @Override
  public void broadcast(String topic, byte[] payload, Reply<Void> sent) {
    long id = context.random().nextLong();
    ByteBuffer frame = ByteBuffer.allocate(context.maxFrame()).putLong(id);
    for (String text : new String[] {context.self().id().value(), topic}) {
      byte[] bytes = text.getBytes(UTF_8);
      frame.put((byte) bytes.length).put(bytes);
    }
    copies.put(id, 1);
    send(frame.put(payload).flip());
    sent.complete(null);
  }

  @Override
  public void onFrame(Link from, ByteBuffer frame) {
    long id = frame.getLong(frame.position());
    if (copies.merge(id, 1, Integer::sum) > 1) {
      return;
    }
    ByteBuffer copy = ByteBuffer.wrap(take(frame.duplicate(), frame.remaining()));
    long jitter = context.random().nextLong(JITTER_NANOS);
    if (context.random().nextDouble() < chance) {
      context.after(jitter, () -> send(copy));
    } else {
      context.after(SECOND_COPY_WAIT_NANOS + jitter, () -> sendIfAlone(id, copy));
    }
    frame.getLong();
    NodeId sender = NodeId.of(new String(take(frame, frame.get()), UTF_8));
    String topic = new String(take(frame, frame.get()), UTF_8);
    Objects.requireNonNull(recipient)
        .offer(topic, Message.of(sender, take(frame, frame.remaining()), 0));
  }

  private void sendIfAlone(long id, ByteBuffer frame) {
    if (copies.getOrDefault(id, 0) == 1) {
      send(frame);
    }
  }

  private void send(ByteBuffer frame) {
    if (context.multicast(frame, Priority.NORMAL)) {
      sends.increment();
    }
  }

  private static byte[] take(ByteBuffer in, int length) {
    byte[] bytes = new byte[length];
    in.get(bytes);
    return bytes;
  }
}
