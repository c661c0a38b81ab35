package dev.earshot.phase;

import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.ShortRun;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** The neighbours as quiet phases see them, and the header that this node shows to them. */
final class Neighborhood {
  // A frame is one of these bytes, a header, and a body.
  static final int UPDATE = 1;
  static final int SKETCH = 2;
  static final int LOST = 3;
  static final int VOUCH = 4;
  static final int BODY_AT = 1 + Header.BYTES;

  private final Context context;
  private final PhaseNumber phase;
  private final Ledger ledger;
  private final Map<Link, Peer> peers = new LinkedHashMap<>();
  private int linkSum;

  Neighborhood(Context context, PhaseNumber phase, Ledger ledger) {
    this.context = context;
    this.phase = phase;
    this.ledger = ledger;
  }

  Collection<Peer> peers() {
    return peers.values();
  }

  Peer peer(Link link) {
    return Objects.requireNonNull(peers.get(link));
  }

  Peer add(Link link) {
    Peer peer = new Peer(link);
    peers.put(link, peer);
    linkSum += peer.tag();
    return peer;
  }

  /**
   * Removes a neighbour, but leaves it in the link sum until {@link #settle}. Should this node die
   * before it has dealt with the loss, its witnesses then fail to add up, and begin a phase.
   */
  Peer remove(Link link) {
    return Objects.requireNonNull(peers.remove(link));
  }

  void settle(Peer lost) {
    linkSum -= lost.tag();
  }

  int ownTag() {
    return ShortRun.of(context.self().run());
  }

  boolean agrees(Peer peer) {
    Header header = peer.header;
    return header != null && header.phase() == phase.value() && header.digest() == ledger.digest();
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
    int worst = 0;
    for (Peer peer : peers()) {
      worst = Math.max(worst, (int) (peer.link.loss() * 255));
      worst = Math.max(worst, peer.header == null ? 0 : peer.header.worstLoss() - 1);
    }
    return worst;
  }

  Header header() {
    return new Header(phase.value(), ledger.digest(), linkSum, worstLossByte());
  }

  /** Begins a frame with its type and this node's header. */
  FrameWriter frame(int type) {
    return header().write(new FrameWriter(type));
  }

  void send(FrameWriter frame) {
    context.multicast(frame.toBuffer(), Priority.CONTROL);
  }
}
