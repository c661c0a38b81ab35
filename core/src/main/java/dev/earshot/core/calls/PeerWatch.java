package dev.earshot.core.calls;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import dev.earshot.PeerEvent.Kind;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.StatusProtocol.Entry;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Turns changes of presence and of status entries into one subscription's events.
 *
 * <p>The two travel apart, so a peer that comes back may be present before its new run is known.
 * Taken at face value, that would be two arrivals, the first with the status of the old run. So
 * such an arrival waits a moment for the entry, and an entry that is later still, yet was issued
 * before the arrival, counts as part of it.
 */
final class PeerWatch {
  private static final long WAIT_FOR_ENTRY_NANOS = SECONDS.toNanos(1);

  /** A name may run this far ahead of its presence. After that, its arrival is a return. */
  private static final long NAME_LEAD_NANOS = SECONDS.toNanos(5);

  private enum State {
    AWAY,
    RETURNING,
    HERE
  }

  private static final class Peer {
    State state = State.AWAY;
    @Nullable Entry entry;

    /** From when on an arrival would be a return, unless a new entry comes first. */
    long staleFrom;

    /** When a return is reported, or null if the arrival was none. */
    @Nullable Long returnedAt;
  }

  private final ProtocolThread loop;
  private final KnownPeers knownPeers;
  private final @Nullable NodeId only;
  private final Consumer<PeerEvent> events;
  private final Map<NodeId, Peer> peers = new LinkedHashMap<>();

  /** Watches one peer, whether or not its name is known, or else all known names. */
  PeerWatch(
      ProtocolThread loop,
      KnownPeers knownPeers,
      @Nullable NodeId only,
      Consumer<PeerEvent> events) {
    this.loop = loop;
    this.knownPeers = knownPeers;
    this.only = only;
    this.events = events;
  }

  /** Reports who is here now. */
  void start() {
    if (only != null) {
      onEntryChanged(only);
    } else {
      knownPeers.forEachName((id, entry) -> onEntryChanged(id));
    }
    peers.values().forEach(peer -> peer.staleFrom = loop.nanos());
  }

  /** Asks presence about every peer, and returns their number. */
  int review() {
    peers.forEach(this::review);
    return peers.size();
  }

  void onEntryChanged(NodeId id) {
    if (only != null && !only.equals(id)) {
      return;
    }
    Entry entry = knownPeers.entry(id);
    if (only == null && !knownPeers.isListed(id, entry)) {
      Peer forgotten = peers.remove(id);
      if (forgotten != null) {
        leave(id, forgotten);
      }
      return;
    }
    Peer peer = peers.computeIfAbsent(id, unused -> new Peer());
    if (peer.state == State.HERE && isRestart(peer, entry)) {
      leave(id, peer);
    }
    String oldStatus = statusOf(peer.entry);
    peer.entry = entry;
    peer.staleFrom = loop.nanos() + NAME_LEAD_NANOS;
    if (peer.state != State.HERE) {
      peer.state = State.AWAY;
    } else if (entry != null
        && knownPeers.isHere(id, entry)
        && !Objects.equals(oldStatus, entry.status())) {
      report(Kind.STATUS, id, peer);
    }
    review(id, peer);
  }

  private static boolean isRestart(Peer peer, @Nullable Entry entry) {
    if (peer.entry == null || entry == null || peer.entry.run() == entry.run()) {
      return false;
    }
    Long returnedAt = peer.returnedAt;
    peer.returnedAt = null;
    return returnedAt == null || entry.issuedNanos() - returnedAt > 0;
  }

  private void review(NodeId id, Peer peer) {
    if (!knownPeers.isHere(id, peer.entry)) {
      leave(id, peer);
    } else if (peer.state == State.AWAY) {
      boolean returning = peer.entry != null && loop.nanos() - peer.staleFrom >= 0;
      peer.returnedAt = returning ? loop.nanos() + WAIT_FOR_ENTRY_NANOS : null;
      peer.state = returning ? State.RETURNING : State.HERE;
      if (returning) {
        loop.after(WAIT_FOR_ENTRY_NANOS, () -> endWait(id, peer));
      } else {
        report(Kind.ARRIVED, id, peer);
      }
    }
  }

  private void endWait(NodeId id, Peer peer) {
    if (peer.state == State.RETURNING
        && peer.returnedAt != null
        && loop.nanos() - peer.returnedAt >= 0) {
      peer.state = State.HERE;
      report(Kind.ARRIVED, id, peer);
    }
  }

  private void leave(NodeId id, Peer peer) {
    if (peer.state == State.HERE) {
      report(Kind.LEFT, id, peer);
      peer.staleFrom = loop.nanos();
    }
    peer.state = State.AWAY;
  }

  private void report(Kind kind, NodeId id, Peer peer) {
    events.accept(PeerEvent.of(kind, id, statusOf(peer.entry)));
  }

  private static @Nullable String statusOf(@Nullable Entry entry) {
    return entry == null ? null : entry.status();
  }
}
