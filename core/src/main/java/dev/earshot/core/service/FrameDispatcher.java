package dev.earshot.core.service;

import dev.earshot.core.config.Kind;
import dev.earshot.core.io.Envelope;
import dev.earshot.core.io.Inbox;
import dev.earshot.core.link.LinkSensor;
import dev.earshot.core.link.LocalRun;
import dev.earshot.core.link.Neighbor;
import dev.earshot.core.link.PeerLink;
import dev.earshot.core.metrics.Drops;
import dev.earshot.core.role.Roles;
import dev.earshot.core.schedule.Lane;
import dev.earshot.core.schedule.Scheduler;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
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
  private final Roles roles;

  public FrameDispatcher(
      ProtocolThread loop,
      LocalRun self,
      LinkSensor links,
      Services services,
      SignatureThrottle throttle,
      Scheduler scheduler,
      Roles roles,
      Drops drops) {
    this.roles = roles;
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
    if (roles.ownSleep.isSilent()) {
      return;
    }
    scheduler.onHeard(Envelope.tag(datagram));
    if (Envelope.isUnicast(datagram) && Envelope.addressee(datagram) != ShortRun.of(self.run())) {
      scheduler.onOverheard(datagram.limit());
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
    boolean hasBeacon = false;
    boolean hasLeafClaim = false;
    while (frames.hasRemaining()) {
      try {
        int type = Wire.getByte(frames);
        ByteBuffer frame = Wire.slice(frames, Wire.getVarint(frames, Limits.DATAGRAM_BYTES));
        isRoutine |=
            type == Envelope.BEACON
                || type == Envelope.RESERVATION
                || type == Envelope.PAIR
                || type == Envelope.ADDRESSED
                || type == Envelope.ADDRESSED_ACKS;
        hasBeacon |= type == Envelope.BEACON;
        hasLeafClaim |= type == Envelope.LEAF;
        if (type == Envelope.BEACON) {
          roles.onBeacon(sender);
        }
        switch (type) {
          case Envelope.PAIR -> scheduler.pairs().onFirst(datagram, frame);
          case Envelope.PAIR_REPORT, Envelope.RESERVATION, Envelope.SLEEP ->
              onFrameOfLink(sender, type, frame);
          case Envelope.ADDRESSED, Envelope.ADDRESSED_ACKS -> onAddressed(sender, type, frame);
          case Envelope.LEAF -> roles.onLeafClaim(sender, frame);
          default -> dispatch(sender, type, frame);
        }
        if (type == Envelope.GOODBYE) {
          break;
        }
      } catch (RuntimeException e) {
        onFailure(e);
      }
    }
    if (hasBeacon && !hasLeafClaim) {
      roles.onLeafClaim(sender, null);
    }
    if (!isRoutine) {
      scheduler.channel().onActivity();
    }
  }

  /** Reads the providers' frames that a multicast carries for one neighbour. */
  private void onAddressed(Neighbor sender, int type, ByteBuffer frames) {
    boolean isForThisNode = frames.getInt() == ShortRun.of(self.run());
    if (sender.link() != null) {
      scheduler.onAddressed(isForThisNode, type == Envelope.ADDRESSED);
    }
    while (isForThisNode && frames.hasRemaining()) {
      int inner = Wire.getByte(frames);
      ByteBuffer frame = Wire.slice(frames, Wire.getVarint(frames, Limits.DATAGRAM_BYTES));
      if (inner >= Envelope.FIRST_PROVIDER) {
        dispatch(sender, inner, frame);
      }
    }
  }

  private void onFrameOfLink(Neighbor sender, int type, ByteBuffer frame) {
    if (sender.link() == null) {
      drops.count(Drops.Reason.UNCONFIRMED);
    } else if (type == Envelope.SLEEP) {
      roles.onSleepFrame(sender, frame);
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
      if (service.wireId() == wireId && wireId != 0 && service.isSharedBy(link)) {
        Link view = service.viewOf(link);
        if (view == null) {
          return; // The link is a leaf's side link, or the neighbour is falling asleep.
        } else if (type != wireId) {
          service.protocol.onBeacon(view, frame);
        } else if (service.kind != Kind.PRESENCE && throttle.isOn()) {
          throttle.add(link, frame, held -> handOver(service, view, held));
        } else {
          handOver(service, view, frame);
        }
        return;
      }
    }
    drops.count(Drops.Reason.INCOMPATIBLE);
  }

  private void handOver(Service service, Link from, ByteBuffer frame) {
    services.otherTraffic().onFrame(service.kind);
    try {
      if (from.isUp()) {
        service.protocol.onFrame(from, frame);
      }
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
