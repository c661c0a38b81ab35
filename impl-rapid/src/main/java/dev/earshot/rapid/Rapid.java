package dev.earshot.rapid;

import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.spi.BroadcastProtocol;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.spi.Recipient;
import dev.earshot.spi.Reply;
import dev.earshot.toolkit.time.Pacer;
import dev.earshot.toolkit.wire.Fragment;
import dev.earshot.toolkit.wire.Ranges;
import dev.earshot.toolkit.wire.ShortRun;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Reads the frames, and hands each to the part that it concerns. */
final class Rapid implements BroadcastProtocol {
  private static final int BURST_BYTES = 4 << 10;

  private final Context context;
  private final Forwarders forwarders;
  private final Backpressure backpressure;
  private final CastingQueue casting;
  private final FragmentStore store;
  private final Gossip gossip;
  private final Recovery recovery;
  private final Originator originator;
  private final Counter undelivered;
  private final long startedAt;
  private @Nullable Recipient recipient;

  Rapid(Context context) {
    this.context = context;
    startedAt = context.nanos();
    Pacer pacer = new Pacer(context.get(RapidProvider.RATE), BURST_BYTES, startedAt);
    forwarders = new Forwarders(context);
    backpressure = new Backpressure(context);
    casting = new CastingQueue(context, forwarders, pacer, backpressure);
    store = new FragmentStore(context, casting::cancel);
    gossip = new Gossip(context, store);
    recovery = new Recovery(context, casting, backpressure);
    originator = new Originator(context, store, casting, gossip, pacer);
    undelivered = context.counter("rapid.undelivered");
  }

  @Override
  public void deliverTo(Recipient recipient) {
    this.recipient = recipient;
  }

  @Override
  public void broadcast(String topic, byte[] payload, Reply<Void> sent) {
    originator.broadcast(topic, payload, sent);
  }

  @Override
  public void onFrame(Link from, ByteBuffer frame) {
    switch (Wire.getByte(frame)) {
      case Frames.DATA -> onFragment(from, frame, false);
      case Frames.REPAIR -> onFragment(from, frame, true);
      case Frames.GOSSIP -> onGossip(from, frame);
      case Frames.REQUEST -> onRequest(frame);
      case Frames.GOSSIP_REQUEST -> {
        if (frame.getInt() == ShortRun.of(context.self().run())) {
          gossip.onRequest();
        }
      }
      case Frames.SLOW_DOWN -> onSlowDown(frame);
      default -> throw new MalformedFrameException("unknown kind of broadcast frame");
    }
  }

  private void onFragment(Link from, ByteBuffer frame, boolean repair) {
    long token = frame.getLong();
    long number = Frames.getNumber(frame);
    int hops = Wire.getByte(frame);
    long age = Frames.getAgeNanos(frame);
    if (hops > 0) {
      forwarders.onForwarded(from);
    }
    SenderStream known = store.find(token);
    if (known != null && !known.lacks(number)) {
      StoredFragment copy = known.stored.get(number);
      if (copy != null) {
        casting.overheard(copy, repair);
      }
    } else if (!store.isTooOld(age) && token != context.self().token()) {
      Fragment fragment = Fragment.read(frame);
      Wire.require(fragment.index() <= number, "fragment before its stream began");
      int room = context.maxFrame() - Frames.DATA_HEADER_BYTES - Fragment.MAX_HEADER;
      Wire.require(fragment.length() <= room, "fragment too large to pass on");
      int crossed = Math.min(hops + 1, Frames.MAX_HOPS);
      accept(
          new StoredFragment(store.stream(token), number, fragment, crossed, context.nanos() - age),
          from,
          repair);
    }
  }

  private void accept(StoredFragment stored, Link from, boolean repair) {
    SenderStream stream = stored.stream;
    if (stored.number < stream.next()) {
      recovery.onRepaired(stream);
    }
    store.add(stored);
    forwarders.onNewFragment();
    recovery.onHint(stream, stored.number, from);
    // Around a repair most nodes have the fragment, so gossip is cheaper than sending it again.
    boolean passOn = !repair || gossip.isSparse();
    boolean deadEnd = context.links().size() <= 1;
    if (passOn && !deadEnd) {
      casting.forward(stored);
    }
    if (!deadEnd) {
      gossip.onNews(stream, passOn);
    }
    try {
      ByteBuffer body = stored.sentAt - startedAt < 0 ? null : stream.assemble(stored);
      if (body != null) {
        deliver(body, stored.hops);
      }
    } finally {
      store.purge();
    }
  }

  private void deliver(ByteBuffer body, int hops) {
    NodeId sender = Wire.getId(body);
    String topic = Wire.getText(body, Limits.KEY_BYTES);
    Wire.require(body.remaining() <= Limits.CARRIED_BYTES, "payload past the limit");
    byte[] payload = Wire.getRest(body);
    if (recipient != null
        && recipient.offer(topic, Message.of(sender, payload, hops)) == Recipient.Verdict.FULL) {
      undelivered.increment();
      context.warnOnce("full", "A broadcast was dropped, as its listener has too much queued.");
    }
  }

  private void onGossip(Link from, ByteBuffer frame) {
    gossip.onGossip();
    while (frame.hasRemaining()) {
      long token = frame.getLong();
      long highest = Frames.getNumber(frame);
      if (token != context.self().token()) {
        SenderStream stream = store.stream(token);
        stream.exists(highest);
        recovery.onHint(stream, highest, from);
      }
    }
  }

  private void onRequest(ByteBuffer frame) {
    int repairer = frame.getInt();
    SenderStream stream = store.find(frame.getLong());
    boolean named = repairer == ShortRun.of(context.self().run());
    if (stream != null && (named || repairer == Frames.ANYONE)) {
      recovery.serve(stream, Ranges.read(frame), named);
    }
  }

  private void onSlowDown(ByteBuffer frame) {
    SenderStream stream = store.find(frame.getLong());
    StoredFragment late = stream == null ? null : stream.stored.get(Frames.getNumber(frame));
    if (late != null) {
      backpressure.onSlowDown(late, Wire.getByte(frame));
    }
  }

  @Override
  public void onBeaconInterval() {
    store.purge();
    store.moveIdleStreams();
    gossip.onBeaconInterval();
  }

  @Override
  public void writeBeacon(ByteBuffer out) {
    gossip.writeBeacon(out);
  }

  @Override
  public void onBeacon(Link from, ByteBuffer part) {
    gossip.onDigest(from, part.getInt());
  }

  @Override
  public void onLinkUp(Link link) {
    forwarders.onForwarded(link);
    gossip.onLinkUp(link);
  }

  @Override
  public void onLinkDown(Link link, Link.End end) {
    forwarders.forget(link);
    gossip.onLinkDown(link);
  }
}
