package dev.earshot.core.link;

import dev.earshot.Diagnostics;
import dev.earshot.NodeId;
import dev.earshot.core.io.Addressee;
import dev.earshot.core.io.DatagramCipher;
import dev.earshot.core.io.Envelope;
import dev.earshot.spi.Origin;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One run that this node hears, and what its datagrams have shown. Any thread may read its state.
 */
public final class Neighbor implements Addressee {
  final ProbeState probe;
  final NeighborAddresses addresses;
  final RttEstimate rtt;

  /** From echoes alone, and without the wait for a turn. */
  final RttEstimate multicastRtt;

  /** What it has said of being a leaf. */
  public final LeafClaim leaf = new LeafClaim();

  /** The sender whose quota of the neighbour table it takes. */
  public final Object firstAddress;

  private final long run;
  private final ReplayWindow multicasts = new ReplayWindow();
  private final ReplayWindow unicasts = new ReplayWindow();
  private final DatagramReplayFloor replayFloor = new DatagramReplayFloor();
  private final LossEstimate loss = new LossEstimate();
  private final UnicastPaths paths;
  private final LinkTiming timing;
  private volatile @Nullable PeerLink link;
  private volatile @Nullable Introduction introduction;
  private volatile boolean isBeingMet = true;
  private long lastHeardAt;
  private long silentSince;
  private long intervalNanos;
  private int statedCrowd;
  private char statedCrowdSum;
  private boolean hasBeaconed;
  private boolean isGapExcused;
  private boolean isAsleep;
  private boolean isRefused;
  private int intervalsUnconfirmed;
  private boolean hasUnicastSinceReceipt;

  /** Null until it is sent a unicast. */
  private @Nullable UnicastPath path;

  Neighbor(long run, Object address, LinkTiming timing, UnicastPaths paths, long now) {
    this.paths = paths;
    this.probe = new ProbeState(now);
    this.run = run;
    this.firstAddress = address;
    this.addresses = new NeighborAddresses(address);
    this.timing = timing;
    intervalNanos = timing.intervalNanos();
    rtt = new RttEstimate(timing.facts());
    multicastRtt = new RttEstimate(timing.facts());
  }

  /**
   * Notes one of its datagrams. Returns how many multicasts were missed before it, or {@link
   * ReplayWindow#DUPLICATE} for a duplicate or a replay.
   */
  int accept(Object from, ByteBuffer datagram, long now) {
    if (Envelope.isSealed(datagram) && !replayFloor.accept(DatagramCipher.serialOf(datagram))) {
      return ReplayWindow.DUPLICATE;
    }
    boolean unicast = Envelope.isUnicast(datagram);
    int skipped = (unicast ? unicasts : multicasts).accept(Envelope.counter(datagram));
    if (!unicast) {
      addresses.onMulticast(from, skipped == ReplayWindow.DUPLICATE, now, 2 * silenceNanos());
    }
    if (skipped == ReplayWindow.DUPLICATE) {
      return ReplayWindow.DUPLICATE;
    }
    if (!unicast) {
      skipped = isGapExcused ? Math.min(0, skipped) : skipped;
      isGapExcused = false;
      loss.arrived(skipped);
    }
    lastHeardAt = silentSince = now;
    hasUnicastSinceReceipt |= unicast;
    return unicast ? 0 : skipped;
  }

  /** Refuses its sealed datagrams from before the last one, which has proved it alive. */
  void refuseEarlierDatagrams() {
    replayFloor.refuseEarlier();
  }

  void onBeacon(BeaconFrame beacon) {
    hasBeaconed = true;
    intervalNanos = beacon.intervalNanos();
    statedCrowd = beacon.crowd();
    statedCrowdSum = beacon.crowdSum();
  }

  boolean hasBeaconed() {
    return hasBeaconed;
  }

  char statedCrowdSum() {
    return statedCrowdSum;
  }

  int statedCrowd() {
    return statedCrowd;
  }

  /** Learns that this node has not listened for that long, which is neither silence nor loss. */
  void onOwnSleep(long sleptNanos, long now) {
    silentSince = now - Math.max(0, now - silentSince - sleptNanos);
    isGapExcused = true;
  }

  void setAsleep(boolean isAsleep, long now) {
    this.isAsleep = isAsleep;
    silentSince = now;
  }

  public boolean isAsleep() {
    return isAsleep;
  }

  void setRefused(boolean isRefused) {
    this.isRefused = isRefused;
  }

  /** Tells whether this node, as a leaf, wants no link with it. */
  public boolean isRefused() {
    return isRefused;
  }

  void onIntroduction(Introduction given) {
    introduction = given;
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
    return addresses.current();
  }

  @Override
  public int revision() {
    Introduction given = introduction;
    return given == null ? 0 : given.revision();
  }

  @Override
  public boolean isFallback() {
    return path != null && path.isFallback();
  }

  @Override
  public boolean isHeardTwice() {
    return addresses.isHeardTwice();
  }

  @Override
  public boolean isOwedReceipt() {
    return hasUnicastSinceReceipt && revision() > 0;
  }

  @Override
  public void onUnicast(boolean withReceipt) {
    if (path == null) {
      path = paths.to(this);
    }
    path.onUnicast();
    hasUnicastSinceReceipt &= !withReceipt;
  }

  void withPath(Consumer<UnicastPath> action) {
    if (path != null) {
      action.accept(path);
    }
  }

  /** Returns null until it is known to hear this node. */
  public @Nullable PeerLink link() {
    return link;
  }

  @Nullable Introduction introduction() {
    return introduction;
  }

  /** Tells whether its first challenges have yet to succeed or run out. */
  public boolean isBeingMet() {
    return isBeingMet;
  }

  LossEstimate loss() {
    return loss;
  }

  long lastHeardAt() {
    return lastHeardAt;
  }

  /** Returns from when its silence counts: when it was last heard, but for any sleep since. */
  long silentSince() {
    return silentSince;
  }

  /** A stranger cannot keep its place in the table by stating a very long interval. */
  long intervalNanos() {
    return link != null
        ? intervalNanos
        : Math.min(intervalNanos, Math.max(BeaconFrame.MAX_SHORT_NANOS, timing.intervalNanos()));
  }

  /** Returns the silence after which it has missed too many beacons. */
  long silenceNanos() {
    return timing.silenceNanos(intervalNanos());
  }

  /** Returns the name that it gave, or the friend that it proved to be. */
  public @Nullable NodeId name() {
    PeerLink current = link;
    Origin peer = current == null ? null : current.peer();
    Introduction given = introduction;
    return peer != null ? peer.id() : given != null ? given.name() : null;
  }

  public Diagnostics.LinkState state() {
    var state = Diagnostics.LinkState.of(name(), address().toString(), link != null, loss.value());
    long roundTrip = rtt.smoothedNanos();
    return roundTrip < 0 ? state : state.withRoundTrip(Duration.ofNanos(roundTrip));
  }
}
