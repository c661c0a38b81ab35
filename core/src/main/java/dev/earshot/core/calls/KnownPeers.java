package dev.earshot.core.calls;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.core.config.Kind;
import dev.earshot.core.link.LocalRun;
import dev.earshot.core.service.Services;
import dev.earshot.spi.Signatures;
import dev.earshot.spi.StatusProtocol;
import dev.earshot.spi.StatusProtocol.Entry;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The names that the node knows, from its status provider and from its settings for private
 * friends, and which of them are here. Any thread may ask.
 */
public final class KnownPeers {
  private final NodeId id;
  private final Services services;
  private final Signatures signatures;
  private final @Nullable StatusProtocol status;
  private final Set<NodeId> friends;
  private final boolean hasPresence;

  public KnownPeers(LocalRun self, Services services, Signatures signatures) {
    this.id = self.origin().id();
    this.services = services;
    this.signatures = signatures;
    status = services.find(StatusProtocol.class);
    hasPresence = services.runs(Kind.PRESENCE);
    friends = hasPresence ? self.aliases().friends() : Set.of();
  }

  /** Throws unless the node has some source of names. */
  void requireNames() {
    if (status == null && friends.isEmpty()) {
      throw services.missing(Kind.STATUS);
    }
  }

  @Nullable Entry entry(NodeId peer) {
    return status == null || !signatures.shows(peer) ? null : status.entry(peer);
  }

  /** Tells whether {@link #forEachName} visits this name, given its entry. */
  boolean isListed(NodeId peer, @Nullable Entry entry) {
    return (entry != null || friends.contains(peer)) && !peer.equals(id);
  }

  /** Visits every known name but the node's own, with its entry if it has one. */
  void forEachName(BiConsumer<NodeId, @Nullable Entry> visitor) {
    if (status != null) {
      status.forEachEntry(
          entry -> {
            if (signatures.shows(entry.id()) && isListed(entry.id(), entry)) {
              visitor.accept(entry.id(), entry);
            }
          });
    }
    for (NodeId friend : friends) {
      if (entry(friend) == null && isListed(friend, null)) {
        visitor.accept(friend, null);
      }
    }
  }

  /** Without presence, a peer is here from when its name is learned until it has gone. */
  boolean isHere(NodeId peer, @Nullable Entry entry) {
    return services.presence().isPresent(peer)
        && (hasPresence || (entry != null && !entry.isGone()));
  }

  /** Tells the status provider, on the protocol thread, that the app follows this peer. */
  Subscription follow(NodeId peer) {
    return status == null ? () -> {} : status.follow(peer);
  }
}
