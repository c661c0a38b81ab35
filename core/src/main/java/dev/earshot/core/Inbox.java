package dev.earshot.core;

import dev.earshot.core.Drops.Reason;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Limits;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.spi.Transport;
import dev.earshot.toolkit.wire.Wire;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;

/** Checks each datagram that arrives, and hands its frames to link sensing and the protocols. */
final class Inbox implements Transport.Receiver {
  private static final int MAX_BACKLOG = 6_000;

  private final Loop loop;
  private final Envelope envelope;
  private final Self self;
  private final LinkSensor links;
  private final List<Service> services;
  private final Drops drops;
  private final Throttle throttle;
  private final Warnings warnings;
  private final Counter datagrams;
  private final Counter bytes;
  private final Shares backlog = new Shares(MAX_BACKLOG);
  private final IgnoredSenders ignored = new IgnoredSenders();
  private boolean open;

  Inbox(Engine engine, Envelope envelope) {
    this.loop = engine.loop;
    this.self = engine.self;
    this.services = engine.services;
    this.warnings = engine.setup.warnings();
    this.envelope = envelope;
    this.links = engine.links;
    this.drops = engine.drops;
    this.throttle = new Throttle(loop, engine.notary, drops);
    this.datagrams = engine.meters.counter("datagrams.received");
    this.bytes = engine.meters.counter("bytes.received");
  }

  Map<String, String> ignoredSenders() {
    return ignored.snapshot();
  }

  /** Lets datagrams through from now on. Those before, which the protocols would miss, are lost. */
  void open() {
    open = true;
  }

  /** What fails the envelope's check is turned away on the caller's thread, and never queued. */
  @Override
  public void receive(Object from, ByteBuffer buffer) {
    ByteBuffer datagram = buffer.slice();
    Reason fault =
        datagram.limit() > Limits.DATAGRAM_BYTES ? Reason.OVERSIZED : envelope.check(datagram);
    if (fault != null) {
      refuse(fault, from, datagram);
    } else if (loop.executesAtOnce()) {
      loop.guard(() -> accept(from, datagram));
    } else if (backlog.take(from)) {
      ByteBuffer copy = ByteBuffer.allocate(datagram.limit()).put(datagram).flip();
      loop.execute(
          () -> {
            backlog.giveBack(from);
            accept(from, copy);
          });
    } else {
      drops.count(Reason.BACKLOG);
    }
  }

  private void accept(Object from, ByteBuffer datagram) {
    if (!open || self.isOwnRun(Envelope.run(datagram))) {
      return;
    }
    ByteBuffer frames = envelope.open(datagram);
    if (frames == null) {
      refuse(Reason.KEY, from, datagram);
      return;
    }
    datagrams.increment();
    bytes.add(datagram.limit());
    if (!Envelope.isUnicast(datagram)
        || Envelope.addressee(datagram) == Envelope.shortRun(self.run())) {
      Neighbor sender = links.heard(from, datagram);
      if (sender != null) {
        read(sender, frames);
      }
    }
  }

  private void read(Neighbor sender, ByteBuffer frames) {
    while (frames.hasRemaining()) {
      try {
        int type = Wire.getByte(frames);
        ByteBuffer frame = Wire.slice(frames, Wire.getVarint(frames, Limits.DATAGRAM_BYTES));
        dispatch(sender, type, frame);
        if (type == Envelope.GOODBYE) {
          return;
        }
      } catch (RuntimeException e) {
        onFailure(e);
      }
    }
  }

  private void dispatch(Neighbor sender, int type, ByteBuffer frame) {
    PeerLink link = sender.link;
    if (type == Envelope.GOODBYE && link != null) {
      throttle.release(link);
    }
    if (type < Envelope.FIRST_PROVIDER) {
      links.onFrame(sender, type, frame);
      return;
    }
    if (link == null) {
      drops.count(Reason.UNCONFIRMED);
      return;
    }
    int wireId = type & ~Envelope.BEACON_PART;
    for (Service service : services) {
      if (service.wireId() == wireId && wireId != 0 && link.shared.contains(service.kind)) {
        if (type != wireId) {
          service.protocol.onBeacon(link, frame);
        } else if (service.kind != Kind.PRESENCE && throttle.isOn()) {
          throttle.add(link, frame, held -> handOver(service, link, held));
        } else {
          handOver(service, link, frame);
        }
        return;
      }
    }
    drops.count(Reason.INCOMPATIBLE);
  }

  private void handOver(Service service, PeerLink from, ByteBuffer frame) {
    try {
      service.protocol.onFrame(from, frame);
    } catch (RuntimeException e) {
      onFailure(e);
    }
  }

  private void onFailure(RuntimeException failure) {
    if (failure instanceof MalformedFrameException || failure instanceof BufferUnderflowException) {
      drops.count(Reason.MALFORMED);
    } else {
      loop.report(failure);
    }
  }

  private void refuse(Reason fault, Object from, ByteBuffer datagram) {
    drops.count(fault);
    if (fault == Reason.FOREIGN && Envelope.isOfThisVersion(datagram)) {
      ignored.note(from, "network");
    } else if (fault == Reason.VERSION) {
      warn(
          "version",
          from,
          "are in another version of Earshot's wire format than " + Envelope.VERSION);
    } else if (fault == Reason.KEY && !Envelope.isSealed(datagram)) {
      warn("key-absent", from, "are not sealed with a network key, though this node has one");
    } else if (fault == Reason.KEY && envelope.hasKey()) {
      warn("key-wrong", from, "are sealed with another network key than this node's");
    } else if (fault == Reason.KEY) {
      warn("key-needed", from, "are sealed with a network key, though this node has none");
    }
  }

  private void warn(String topic, Object from, String fault) {
    ignored.note(from, topic);
    if (!warnings.has(topic)) {
      warnings.once(topic, "Datagrams from %s %s, and are ignored.".formatted(from, fault));
    }
  }
}
