package dev.earshot.core.session;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.core.security.SealingKeys;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.StatusProtocol;
import dev.earshot.toolkit.table.BoundedMap;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether traffic for a peer is sealed. Any thread may ask.
 *
 * <p>A relay can drop a handshake, so silence does not show that a peer is of the first release.
 * Only that peer's signed name does, in which every later release says that it seals.
 */
public final class SealingPolicy {
  enum Rule {
    SEAL,
    /** Seal if the peer answers a handshake. */
    TRY,
    UNSEALED,
    REFUSE
  }

  private static final int RENEWAL_BEACONS = 300;

  /**
   * The age at which a session that is in use is replaced. Its initiator forgets it at twice that
   * age and its responder at three times, and then no key opens what it carried. It follows from
   * the beacon interval at the start, since the later ones of the two ends differ with their
   * crowds.
   */
  final long renewalNanos;

  private final Context context;
  private final SealingKeys keys;
  private final @Nullable StatusProtocol status;
  private final BoundedMap<NodeId, Boolean> haveSealed = new BoundedMap<>(Limits.NODES);
  private final BoundedMap<NodeId, Long> silentSince = new BoundedMap<>(Limits.NODES);

  public SealingPolicy(Context context, SealingKeys keys, @Nullable StatusProtocol status) {
    this.context = context;
    this.keys = keys;
    this.status = status;
    renewalNanos = RENEWAL_BEACONS * context.beaconInterval().toNanos();
  }

  synchronized Rule ruleFor(NodeId peer) {
    boolean hasSealed = haveSealed.get(peer) != null;
    if (!keys.sealsFor(peer)) {
      // What goes back to a peer that seals, such as the other half of its stream, is sealed too.
      return keys.isRequired() ? Rule.REFUSE : hasSealed ? Rule.TRY : Rule.UNSEALED;
    }
    if (keys.isRequired() || hasSealed) {
      return Rule.SEAL;
    }
    if (status == null) {
      return silentSince.get(peer) == null ? Rule.TRY : Rule.UNSEALED;
    }
    StatusProtocol.Entry name = status.entry(peer);
    boolean isOfFirstRelease = name != null && name.cannotSeal() && !name.isGone();
    return isOfFirstRelease && context.presenceSnapshot().test(peer) ? Rule.UNSEALED : Rule.SEAL;
  }

  /** Has the status provider fetch the peer's name, if it does so only when asked. */
  Subscription follow(NodeId peer) {
    return status == null || !keys.sealsFor(peer) ? () -> {} : status.follow(peer);
  }

  synchronized void onSealed(NodeId peer) {
    haveSealed.put(peer, true);
    silentSince.remove(peer);
  }

  /** Learns that a handshake under {@link Rule#TRY} or {@link Rule#UNSEALED} came to nothing. */
  synchronized void onSilence(NodeId peer) {
    haveSealed.remove(peer);
    if (keys.sealsFor(peer)) {
      silentSince.put(peer, context.nanos());
    }
  }

  /** Tells whether a peer that answered no handshake should get another. */
  synchronized boolean isRetryDue(NodeId peer) {
    Long since = silentSince.get(peer);
    return since != null && context.nanos() - since > renewalNanos;
  }
}
