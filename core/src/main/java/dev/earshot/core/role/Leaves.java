package dev.earshot.core.role;

import dev.earshot.core.io.Envelope;
import dev.earshot.core.link.LinkSensor;
import dev.earshot.core.link.LocalRun;
import dev.earshot.core.link.Neighbor;
import dev.earshot.core.link.PeerLink;
import dev.earshot.core.schedule.Lane;
import dev.earshot.core.schedule.Scheduler;
import dev.earshot.spi.Setting;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.ShortRun;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Keeps traffic from passing through a leaf. A leaf takes one neighbour for its parent, and the
 * protocols at both ends see that link alone. Nothing can pass through a node with one link, so
 * this holds for every protocol, whatever it knows of leaves. The leaf's other links are <em>side
 * links</em>, and only for protocols that know not to relay.
 *
 * <p>A neighbour of revision 0 cannot be told of a side link, so it is the parent or is refused.
 *
 * <pre>
 * leaf: [the parent's short run 4]      in each beacon of a leaf, and with its introduction
 * </pre>
 */
public final class Leaves {
  public static final Setting<Boolean> SETTING = Setting.flag("leaf", false);

  /** A parent whose link loses this much more than another's is replaced. */
  private static final double TOLERATED_EXTRA_LOSS = 0.3;

  private final LocalRun self;
  private final Scheduler scheduler;
  private final LinkSensor links;
  private final RoleListener listener;
  private boolean isLeaf;
  private @Nullable PeerLink parent;

  Leaves(
      LocalRun self, Scheduler scheduler, LinkSensor links, RoleListener listener, boolean isLeaf) {
    this.self = self;
    this.scheduler = scheduler;
    this.links = links;
    this.listener = listener;
    this.isLeaf = isLeaf;
  }

  public boolean isLeaf() {
    return isLeaf;
  }

  public void setLeaf(boolean isLeaf) {
    if (this.isLeaf != isLeaf) {
      this.isLeaf = isLeaf;
      adopt(isLeaf ? bestParent() : null);
    }
  }

  /** Tells whether one end of the link is a leaf, and the other is not its parent. */
  public boolean isSideLink(PeerLink link) {
    return (isLeaf && !link.equals(parent)) || (link.isLeaf() && !hasThisParent(link));
  }

  /** Queues the frame by which a leaf is known. */
  void write(Lane lane) {
    if (isLeaf) {
      FrameWriter frame = new FrameWriter();
      if (parent != null) {
        frame.int32(ShortRun.of(parent.run()));
      }
      scheduler.send(null, lane, Envelope.LEAF, frame.toBuffer());
    }
  }

  /** Takes a neighbour's frame, or null for a beacon that came without one. */
  void onClaim(Neighbor from, @Nullable ByteBuffer frame) {
    Integer theirParent = frame != null && frame.hasRemaining() ? frame.getInt() : null;
    PeerLink link = from.link();
    if (from.leaf.set(frame != null, theirParent) && link != null) {
      listener.onLinkChanged(link);
      review();
    }
  }

  /** Sees whether another parent is needed, after a change among the links. */
  void review() {
    if (isLeaf) {
      PeerLink best = bestParent();
      if (parent == null ? best != null : best == null || isWorthLeavingFor(parent, best)) {
        adopt(best);
      } else {
        updateRefusals();
      }
    }
  }

  private void adopt(@Nullable PeerLink next) {
    PeerLink last = parent;
    parent = next;
    listener.onBeaconChanged();
    // The new link comes up last, so that no protocol ever has two.
    if (last != null && last.isUp()) {
      listener.onLinkChanged(last);
    }
    upLinks().stream().filter(link -> !link.equals(next)).forEach(listener::onLinkChanged);
    if (next != null) {
      listener.onLinkChanged(next);
    }
    updateRefusals();
  }

  private void updateRefusals() {
    boolean hasRelay = parent != null && rank(parent) == 0;
    for (Neighbor neighbor : links.neighbors()) {
      PeerLink link = neighbor.link();
      if (neighbor.isRefused() && !hasRelay) {
        links.setRefused(neighbor, false);
      } else if (isLeaf && link != null && link.revision() == 0 && !link.equals(parent)) {
        links.setRefused(neighbor, true);
      }
    }
  }

  private boolean isWorthLeavingFor(PeerLink current, PeerLink best) {
    return !current.isUp()
        || !isEligible(current)
        || rank(best) < rank(current)
        || (rank(best) == rank(current) && current.loss() > best.loss() + TOLERATED_EXTRA_LOSS);
  }

  private @Nullable PeerLink bestParent() {
    return upLinks().stream()
        .filter(this::isEligible)
        .min(
            Comparator.comparingInt(this::rank)
                .thenComparingDouble(link -> link.isLeaf() ? 0 : link.loss())
                .thenComparingLong(PeerLink::run))
        .orElse(null);
  }

  /** Two leaves that hear no relay can be each other's parent. */
  private boolean isEligible(PeerLink link) {
    return !link.isLeaf() || !link.neighbor.leaf.hasParent() || hasThisParent(link);
  }

  /** Lower is better: a relay, a relay that sleeps, a leaf that has chosen this one, any leaf. */
  private int rank(PeerLink link) {
    if (link.isLeaf()) {
      return hasThisParent(link) ? 2 : 3;
    }
    return link.isAsleep() ? 1 : 0;
  }

  private boolean hasThisParent(PeerLink link) {
    return link.neighbor.leaf.hasParent(ShortRun.of(self.run()));
  }

  private List<PeerLink> upLinks() {
    return links.neighbors().stream().map(Neighbor::link).filter(Objects::nonNull).toList();
  }
}
