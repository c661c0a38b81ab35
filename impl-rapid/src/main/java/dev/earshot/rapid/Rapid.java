package dev.earshot.rapid;

import dev.earshot.toolkit.wire.ShortRun;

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
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Reads the frames, and hands each to the part that it concerns. */
final class Rapid implements BroadcastProtocol {
  private static final int BURST_BYTES = 4 << 10;

  private final Context context;
  private final Cooperation cooperation;
  private final Brake brake;
  private final Caster caster;
  private final Store store;
  private final Gossip gossip;
  private final Recovery recovery;
  private final Source source;
  private final Counter undelivered;
  private final long startedAt;
  private @Nullable Recipient recipient;

  Rapid(Context context) {
    this.context = context;
    startedAt = context.nanos();
    Pacer pacer = new Pacer(context.get(RapidProvider.RATE), BURST_BYTES, startedAt);
    cooperation = new Cooperation(context);
    brake = new Brake(context);
    caster = new Caster(context, cooperation, pacer, brake);
    store = new Store(context, caster::cancel);
    gossip = new Gossip(context, store);
    recovery = new Recovery(context, caster, brake);
    source = new Source(context, store, caster, gossip, pacer);
    undelivered = context.counter("rapid.undelivered");
  }

  @Override
  public void deliverTo(Recipient recipient) {
    this.recipient = recipient;
  }

  @Override
  public void broadcast(String topic, byte[] payload, Reply<Void> sent) {
    source.broadcast(topic, payload, sent);
  }

  @Override
  public void onFrame(Link from, ByteBuffer frame) {
    switch (Wire.getByte(frame)) {
      case Frames.DATA -> onPiece(from, frame, false);
      case Frames.REPAIR -> onPiece(from, frame, true);
      case Frames.GOSSIP -> onGossip(from, frame);
      case Frames.REQUEST -> onRequest(frame);
      case Frames.SURVEY -> {
        if (frame.getInt() == ShortRun.of(context.self().run())) {
          gossip.onSurvey();
        }
      }
      case Frames.BRAKE -> onBrake(frame);
      default -> throw new MalformedFrameException("unknown kind of broadcast frame");
    }
  }

  private void onPiece(Link from, ByteBuffer frame, boolean repair) {
    long token = frame.getLong();
    long number = Frames.getNumber(frame);
    int hops = Wire.getByte(frame);
    long age = Frames.getAgeNanos(frame);
    if (hops > 0) {
      cooperation.credit(from);
    }
    Stream known = store.find(token);
    if (known != null && !known.lacks(number)) {
      Held copy = known.held.get(number);
      if (copy != null) {
        caster.overheard(copy, repair);
      }
    } else if (!store.isTooOld(age) && token != context.self().token()) {
      Fragment piece = Fragment.read(frame);
      Wire.require(piece.index() <= number, "piece before its stream began");
      int room = context.maxFrame() - Frames.DATA_HEADER - Fragment.MAX_HEADER;
      Wire.require(piece.length() <= room, "piece too large to pass on");
      int crossed = Math.min(hops + 1, Frames.MAX_HOPS);
      accept(
          new Held(store.stream(token), number, piece, crossed, context.nanos() - age),
          from,
          repair);
    }
  }

  private void accept(Held held, Link from, boolean repair) {
    Stream stream = held.stream;
    if (held.number < stream.next()) {
      recovery.onRepaired(stream);
    }
    store.add(held);
    cooperation.onNewPiece();
    recovery.onHint(stream, held.number, from);
    // Around a repair most nodes have the piece, so gossip is cheaper than sending it again.
    boolean passOn = !repair || gossip.isSparse();
    boolean deadEnd = context.links().size() <= 1;
    if (passOn && !deadEnd) {
      caster.forward(held);
    }
    if (!deadEnd) {
      gossip.onNews(stream, passOn);
    }
    try {
      ByteBuffer body = held.born - startedAt < 0 ? null : stream.assemble(held);
      if (body != null) {
        deliver(body, held.hops);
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
    while (frame.hasRemaining()) {
      long token = frame.getLong();
      long highest = Frames.getNumber(frame);
      if (token != context.self().token()) {
        Stream stream = store.stream(token);
        stream.exists(highest);
        recovery.onHint(stream, highest, from);
      }
    }
  }

  private void onRequest(ByteBuffer frame) {
    int helper = frame.getInt();
    Stream stream = store.find(frame.getLong());
    boolean named = helper == ShortRun.of(context.self().run());
    if (stream != null && (named || helper == Frames.ANYONE)) {
      recovery.serve(stream, Ranges.read(frame), named);
    }
  }

  private void onBrake(ByteBuffer frame) {
    Stream stream = store.find(frame.getLong());
    Held late = stream == null ? null : stream.held.get(Frames.getNumber(frame));
    if (late != null) {
      brake.onBrake(late, Wire.getByte(frame));
    }
  }

  @Override
  public void onBeaconInterval() {
    store.purge();
    store.tidy();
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
    cooperation.credit(link);
    gossip.onLinkUp(link);
  }

  @Override
  public void onLinkDown(Link link, Link.End end) {
    cooperation.forget(link);
    gossip.onLinkDown(link);
  }

  @Override
  public void onWritable() {
    caster.onWritable();
    source.pump();
  }
}
