package dev.earshot.phase;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.Crowd;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.ShortRun;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The neighbours as quiet phases see them, and the header that this node shows to them. */
final class NeighborTable {
  // A frame is one of these bytes, a header, and a body.
  static final int UPDATE = 1;
  static final int SKETCH = 2;
  static final int LOST = 3;
  static final int VOUCH = 4;
  static final int BODY_AT = 1 + PhaseHeader.BYTES;

  private final Context context;
  private final PhaseNumber phase;
  private final CellVersions versions;
  private final Map<Link, NeighborState> peers = new LinkedHashMap<>();
  private final List<Integer> unsettled = new ArrayList<>();
  private int linkSum;

  NeighborTable(Context context, PhaseNumber phase, CellVersions versions) {
    this.context = context;
    this.phase = phase;
    this.versions = versions;
  }

  Collection<NeighborState> peers() {
    return peers.values();
  }

  NeighborState peer(Link link) {
    return Objects.requireNonNull(peers.get(link));
  }

  NeighborState add(Link link) {
    NeighborState peer = new NeighborState(link);
    peers.put(link, peer);
    linkSum += peer.shortRun();
    return peer;
  }

  /**
   * Removes a neighbour, but leaves it in the link sum until {@link #settle}. Should this node die
   * before it has dealt with the loss, its witnesses then fail to add up, and begin a phase.
   */
  NeighborState remove(Link link) {
    NeighborState lost = Objects.requireNonNull(peers.remove(link));
    unsettled.add(lost.shortRun());
    return lost;
  }

  /**
   * Tells whether that neighbour hears just the nodes that this one does, as all do in one room.
   */
  boolean hasSameNeighbors(NeighborState peer) {
    return peer.header != null
        && peer.header.linkSum() + peer.shortRun() == linkSum + ownShortRun();
  }

  /** Returns the short runs of which the link sum is made. */
  Set<Integer> inLinkSum() {
    Set<Integer> all = new HashSet<>(unsettled);
    peers().forEach(peer -> all.add(peer.shortRun()));
    return all;
  }

  void settle(NeighborState lost) {
    unsettled.remove((Integer) lost.shortRun());
    linkSum -= lost.shortRun();
  }

  int ownShortRun() {
    return ShortRun.of(context.self().run());
  }

  boolean agrees(NeighborState peer) {
    PhaseHeader header = peer.header;
    return header != null
        && header.phase() == phase.value()
        && header.digest() == versions.digest();
  }

  boolean allAgree() {
    return peers().stream().allMatch(this::agrees);
  }

  /** Returns the loss of the worst link in the network, as far as it has spread to this node. */
  double worstLoss() {
    return worstLossByte() / 255.0;
  }

  /** Each hop takes one off, so the figure of a link that has recovered dies away. */
  private int worstLossByte() {
    // A crowd that starts together sees heavy loss for a moment, and must not remember it for
    // minutes.
    int keptPercent = Crowd.isCrowded(context) ? 75 : 100;
    int worst = 0;
    for (NeighborState peer : peers()) {
      worst = Math.max(worst, (int) (peer.link.loss() * 255));
      worst =
          Math.max(
              worst, peer.header == null ? 0 : peer.header.worstLoss() * keptPercent / 100 - 1);
    }
    return worst;
  }

  PhaseHeader header() {
    return new PhaseHeader(phase.value(), versions.digest(), linkSum, worstLossByte());
  }

  /** Begins a frame with its type and this node's header. */
  FrameWriter frame(int type) {
    return header().write(new FrameWriter(type));
  }

  void send(FrameWriter frame) {
    context.multicast(frame.toBuffer(), Priority.CONTROL);
  }
}
