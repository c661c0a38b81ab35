package dev.earshot.core.service;

import dev.earshot.core.config.Kind;
import dev.earshot.core.io.Envelope;
import dev.earshot.core.io.Inbox;
import dev.earshot.core.link.LinkSensor;
import dev.earshot.core.link.LocalRun;
import dev.earshot.core.link.Neighbor;
import dev.earshot.core.link.PeerLink;
import dev.earshot.core.metrics.Drops;
import dev.earshot.core.schedule.Lane;
import dev.earshot.core.schedule.Scheduler;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Limits;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.toolkit.wire.ShortRun;
import dev.earshot.toolkit.wire.Wire;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;

/** Hands each frame of a datagram to link sensing, or to the protocol that it is for. */
public final class FrameDispatcher implements Inbox.Listener {
  private final ProtocolThread loop;
  private final LocalRun self;
  private final LinkSensor links;
  private final Services services;
  private final SignatureThrottle throttle;
  private final Scheduler scheduler;
  private final Drops drops;

  public FrameDispatcher(
      ProtocolThread loop,
      LocalRun self,
      LinkSensor links,
      Services services,
      SignatureThrottle throttle,
      Scheduler scheduler,
      Drops drops) {
    this.scheduler = scheduler;
    this.loop = loop;
    this.self = self;
    this.links = links;
    this.services = services;
    this.throttle = throttle;
    this.drops = drops;
  }

  @Override
  public void onDatagram(Object from, ByteBuffer datagram, ByteBuffer frames, long gapNanos) {
    if (Envelope.isUnicast(datagram) && Envelope.addressee(datagram) != ShortRun.of(self.run())) {
      return;
    }
    Neighbor sender = links.heard(from, datagram);
    if (sender != null) {
      ByteBuffer report = scheduler.pairs().onDatagram(datagram, gapNanos, sender.link() != null);
      if (report != null) {
        scheduler.send(sender, Lane.ACK, Envelope.PAIR_REPORT, report);
      }
      read(sender, datagram, frames);
    }
  }

  private void read(Neighbor sender, ByteBuffer datagram, ByteBuffer frames) {
    boolean isRoutine = Envelope.isUnicast(datagram);
    while (frames.hasRemaining()) {
      try {
        int type = Wire.getByte(frames);
        ByteBuffer frame = Wire.slice(frames, Wire.getVarint(frames, Limits.DATAGRAM_BYTES));
        isRoutine |=
            type == Envelope.BEACON || type == Envelope.RESERVATION || type == Envelope.PAIR;
        switch (type) {
          case Envelope.PAIR -> scheduler.pairs().onFirst(datagram, frame);
          case Envelope.PAIR_REPORT, Envelope.RESERVATION -> onScheduling(sender, type, frame);
          default -> dispatch(sender, type, frame);
        }
        if (type == Envelope.GOODBYE) {
          break;
        }
      } catch (RuntimeException e) {
        onFailure(e);
      }
    }
    if (!isRoutine) {
      scheduler.channel().onActivity();
    }
  }

  private void onScheduling(Neighbor sender, int type, ByteBuffer frame) {
    if (sender.link() == null) {
      drops.count(Drops.Reason.UNCONFIRMED);
    } else if (type == Envelope.PAIR_REPORT) {
      scheduler.pairs().onReport(sender, frame);
    } else {
      scheduler.reservations().onReservation(frame);
      services.otherTraffic().onReservation(sender.link());
    }
  }

  private void dispatch(Neighbor sender, int type, ByteBuffer frame) {
    PeerLink link = sender.link();
    if (type == Envelope.GOODBYE && link != null) {
      throttle.release(link);
    }
    if (type < Envelope.FIRST_PROVIDER) {
      links.onFrame(sender, type, frame);
      return;
    }
    if (link == null) {
      drops.count(Drops.Reason.UNCONFIRMED);
      return;
    }
    int wireId = type & ~Envelope.BEACON_PART;
    for (Service service : services.all()) {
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
    drops.count(Drops.Reason.INCOMPATIBLE);
  }

  private void handOver(Service service, PeerLink from, ByteBuffer frame) {
    services.otherTraffic().onFrame(service.kind);
    try {
      service.protocol.onFrame(from, frame);
    } catch (RuntimeException e) {
      onFailure(e);
    }
  }

  private void onFailure(RuntimeException failure) {
    if (failure instanceof MalformedFrameException || failure instanceof BufferUnderflowException) {
      drops.count(Drops.Reason.MALFORMED);
    } else {
      loop.report(failure);
    }
  }
}
