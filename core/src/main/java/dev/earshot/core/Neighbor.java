package dev.earshot.core;

import dev.earshot.Diagnostics;
import dev.earshot.spi.Origin;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import dev.earshot.NodeId;

/** One run that this node hears, and what its datagrams have shown. Any thread may read its state. */
final class Neighbor implements Addressee {
  final ProbeState probe;

  /** The sender whose quota of the neighbour table it takes. */
  final Object firstAddress;

  private final long run;
  private final CounterWindow multicasts = new CounterWindow();
  private final CounterWindow unicasts = new CounterWindow();
  private final Freshness replayFloor = new Freshness();
  private final LossEstimate loss = new LossEstimate();
  private volatile Object address;
  private volatile @Nullable PeerLink link;
  private volatile @Nullable Identity identity;
  private volatile boolean isBeingMet = true;
  private long lastHeardAt;
  private long intervalNanos;
  private int intervalsUnconfirmed;

  Neighbor(long run, Object address, long intervalNanos, long now) {
    this.probe = new ProbeState(now);
    this.run = run;
    this.firstAddress = address;
    this.address = address;
    this.intervalNanos = intervalNanos;
  }

  /** Notes one of its datagrams, unless that is a duplicate or a replay. */
  boolean accept(Object from, ByteBuffer datagram, long now) {
    if (Envelope.isSealed(datagram) && !replayFloor.accept(Seal.serialOf(datagram))) {
      return false;
    }
    boolean unicast = Envelope.isUnicast(datagram);
    int skipped = (unicast ? unicasts : multicasts).accept(Envelope.counter(datagram));
    if (skipped == CounterWindow.SEEN) {
      return false;
    }
    if (!unicast) {
      loss.arrived(skipped);
      address = from;
    }
    lastHeardAt = now;
    return true;
  }

  /** Refuses its sealed datagrams from before the last one, which has proved it alive. */
  void refuseEarlierDatagrams() {
    replayFloor.refuseEarlier();
  }

  void onBeacon(long statedIntervalNanos) {
    intervalNanos = statedIntervalNanos;
  }

  void onIntroduction(Identity given) {
    identity = given;
  }

  /** Ends the handshake, with a link or without. */
  void setLink(@Nullable PeerLink link) {
    this.link = link;
    isBeingMet = false;
  }

  /** Counts a beacon interval without a link, and returns how many there have been. */
  int countIntervalUnconfirmed() {
    return ++intervalsUnconfirmed;
  }

  @Override
  public long run() {
    return run;
  }

  @Override
  public Object address() {
    return address;
  }

  /** Returns null until it is known to hear this node. */
  @Nullable PeerLink link() {
    return link;
  }

  @Nullable Identity identity() {
    return identity;
  }

  /** Tells whether its first challenges have yet to succeed or run out. */
  boolean isBeingMet() {
    return isBeingMet;
  }

  LossEstimate loss() {
    return loss;
  }

  long lastHeardAt() {
    return lastHeardAt;
  }

  /** Returns the silence after which it has missed two beacons. */
  long silenceNanos() {
    return LinkTiming.silence(intervalNanos);
  }

  /** Returns the name that it gave, or the friend that it proved to be. */
  @Nullable NodeId name() {
    PeerLink current = link;
    Origin peer = current == null ? null : current.peer();
    Identity given = identity;
    return peer != null ? peer.id() : given != null ? given.name() : null;
  }

  Diagnostics.LinkState state() {
    return Diagnostics.LinkState.of(name(), address.toString(), link != null, loss.value());
  }
}
