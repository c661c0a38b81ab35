package dev.earshot.core;

import dev.earshot.core.Drops.Reason;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Limits;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.spi.Transport;
import dev.earshot.toolkit.Wire;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Checks each datagram that arrives, and hands its frames to link sensing and the protocols. */
final class Inbox implements Transport.Receiver {
  private static final int MAX_BACKLOG = 4_096;

  private final Loop loop;
  private final Envelope envelope;
  private final Self self;
  private final LinkSensor links;
  private final List<Service> services;
  private final Drops drops;
  private final Warnings warnings;
  private final Counter datagrams;
  private final Counter bytes;
  private final AtomicInteger backlog = new AtomicInteger();
  private boolean open;

  Inbox(Engine engine, Envelope envelope, LinkSensor links, Drops drops) {
    this.loop = engine.loop;
    this.self = engine.self;
    this.services = engine.services;
    this.warnings = engine.setup.warnings();
    this.envelope = envelope;
    this.links = links;
    this.drops = drops;
    this.datagrams = engine.meters.counter("datagrams.received");
    this.bytes = engine.meters.counter("bytes.received");
  }

  /** Lets datagrams through from now on. Those before, which the protocols would miss, are lost. */
  void open() {
    open = true;
  }

  @Override
  public void receive(Object from, ByteBuffer datagram) {
    if (datagram.remaining() > Limits.DATAGRAM_BYTES) {
      drops.count(Reason.OVERSIZED);
    } else if (loop.executesAtOnce()) {
      loop.guard(() -> accept(from, datagram.slice().order(ByteOrder.BIG_ENDIAN)));
    } else if (backlog.get() >= MAX_BACKLOG) {
      drops.count(Reason.BACKLOG);
    } else {
      ByteBuffer copy = ByteBuffer.allocate(datagram.remaining()).put(datagram.duplicate()).flip();
      backlog.incrementAndGet();
      loop.execute(
          () -> {
            backlog.decrementAndGet();
            accept(from, copy);
          });
    }
  }

  private void accept(Object from, ByteBuffer datagram) {
    Reason fault = envelope.check(datagram);
    if (fault != null) {
      refuse(fault, from);
      return;
    }
    long run = Envelope.run(datagram);
    boolean unicast = Envelope.isUnicast(datagram);
    if (!open || self.isOwnRun(run)) {
      return;
    }
    datagrams.increment();
    bytes.add(datagram.limit());
    if (unicast && Envelope.addressee(datagram) != Envelope.shortRun(self.run())) {
      return;
    }
    Neighbor sender = links.heard(run, from, unicast, Envelope.counter(datagram));
    datagram.position(Envelope.firstFrame(datagram));
    while (sender != null && datagram.hasRemaining()) {
      try {
        int type = Wire.getByte(datagram);
        ByteBuffer frame = Wire.slice(datagram, Wire.getVarint(datagram, Limits.DATAGRAM_BYTES));
        dispatch(sender, type, frame);
        if (type == Envelope.GOODBYE) {
          return;
        }
      } catch (MalformedFrameException | BufferUnderflowException e) {
        drops.count(Reason.MALFORMED);
      } catch (RuntimeException e) {
        loop.report(e);
      }
    }
  }

  private void dispatch(Neighbor sender, int type, ByteBuffer frame) {
    if (type < Envelope.FIRST_PROVIDER) {
      links.onFrame(sender, type, frame);
      return;
    }
    PeerLink link = sender.link;
    if (link == null) {
      drops.count(Reason.UNCONFIRMED);
      return;
    }
    int wireId = type & ~Envelope.BEACON_PART;
    for (Service service : services) {
      if (service.wireId() == wireId && wireId != 0 && link.shared.contains(service.kind)) {
        if (type == wireId) {
          service.protocol.onFrame(link, frame);
        } else {
          service.protocol.onBeacon(link, frame);
        }
        return;
      }
    }
    drops.count(Reason.INCOMPATIBLE);
  }

  private void refuse(Reason fault, Object from) {
    drops.count(fault);
    if (fault == Reason.VERSION && !warnings.has("version")) {
      warnings.once(
          "version",
          "Datagrams from %s are in another version of Earshot's wire format than %d, and are ignored."
              .formatted(from, Envelope.VERSION));
    }
  }
}
