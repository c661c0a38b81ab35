package dev.earshot.core.calls;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import dev.earshot.Subscription;
import dev.earshot.core.config.Kind;
import dev.earshot.core.service.Services;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Limits;
import dev.earshot.spi.StatusProtocol;
import dev.earshot.spi.StatusProtocol.Entry;
import dev.earshot.toolkit.time.Alarm;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The app's calls about named peers: who is here, their status, and events of both. */
public final class PeerCalls {
  /**
   * Presence does not say who has changed, so every peer is checked. Each one checked adds this
   * much to the pause before the next pass.
   */
  private static final long PAUSE_PER_PEER_NANOS = MICROSECONDS.toNanos(50);

  private final NodeId id;
  private final ProtocolThread loop;
  private final Services services;
  private final Calls calls;
  private final KnownPeers knownPeers;
  private final Alarm review;
  private final Set<PeerWatch> watches = new LinkedHashSet<>();
  private long nextReview;
  private volatile @Nullable String ownStatus;

  public PeerCalls(
      NodeId id, Calls calls, ProtocolThread loop, Services services, KnownPeers knownPeers) {
    this.id = id;
    this.loop = loop;
    this.services = services;
    this.calls = calls;
    this.knownPeers = knownPeers;
    review = new Alarm(loop, this::review);
    nextReview = loop.nanos();
    services.onViewChanged(Kind.PRESENCE, this::onPresenceChanged);
    StatusProtocol status = services.find(StatusProtocol.class);
    if (status != null) {
      status.reportTo(this::onEntryChanged);
    }
  }

  public Subscription subscribe(Consumer<PeerEvent> listener) {
    knownPeers.requireNames();
    return watch(null, listener);
  }

  public Subscription subscribe(NodeId peer, Consumer<PeerEvent> listener) {
    if (!services.runs(Kind.PRESENCE) && !services.runs(Kind.STATUS)) {
      throw services.missing(Kind.PRESENCE);
    }
    return watch(peer, listener);
  }

  public Set<NodeId> peers() {
    knownPeers.requireNames();
    Set<NodeId> peers = new TreeSet<>();
    knownPeers.forEachName(
        (peer, entry) -> {
          if (knownPeers.isHere(peer, entry)) {
            peers.add(peer);
          }
        });
    return Collections.unmodifiableSet(peers);
  }

  /** Tells whether the peer is here, and not known under another run. */
  public boolean isHere(NodeId peer, long run) {
    Entry entry = knownPeers.entry(peer);
    return (entry == null || entry.run() == run) && knownPeers.isHere(peer, entry);
  }

  public void setStatus(String status) {
    StatusProtocol protocol = services.require(StatusProtocol.class);
    String checked = Limits.text("status", status, Limits.KEY_BYTES);
    synchronized (this) { // Of two racing calls, the same one wins here and among the peers.
      calls.set(Calls.Value.STATUS, () -> protocol.setStatus(checked));
      ownStatus = checked;
    }
  }

  public Optional<String> statusOf(NodeId peer) {
    services.require(StatusProtocol.class);
    return peer.equals(id)
        ? Optional.ofNullable(ownStatus)
        : Optional.ofNullable(knownPeers.entry(peer)).map(Entry::status);
  }

  private Subscription watch(@Nullable NodeId only, Consumer<PeerEvent> listener) {
    ListenerQueue queue = calls.listenerQueue(PeerEvents.MAX_WAITING);
    PeerWatch watch = new PeerWatch(loop, knownPeers, only, new PeerEvents(queue, listener));
    return calls.subscribe(
        queue,
        () -> {
          Subscription following = only == null ? () -> {} : knownPeers.follow(only);
          watches.add(watch);
          watch.start();
          return () -> {
            watches.remove(watch);
            following.close();
          };
        });
  }

  private void onEntryChanged(Entry entry) {
    for (PeerWatch watch : watches) {
      watch.onEntryChanged(entry.id());
    }
  }

  private void onPresenceChanged() {
    if (!watches.isEmpty()) {
      review.within(nextReview - loop.nanos());
    }
  }

  private void review() {
    long peers = 0;
    for (PeerWatch watch : watches) {
      peers += watch.review();
    }
    nextReview = loop.nanos() + PAUSE_PER_PEER_NANOS * Math.min(peers, Limits.NODES);
  }
}
