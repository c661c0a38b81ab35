package dev.earshot.mail.exchange;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.spi.Context;
import dev.earshot.spi.MailProtocol;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.wire.FrameWriter;
import java.util.ArrayDeque;
import java.util.Queue;

/** Direct messages to a peer at any distance, so that the nodes between need no mail provider. */
final class RoutedPath implements Path {
  private static final int FIRST_TIMEOUT_BEACONS = 2;
  private static final int LONGEST_TIMEOUT_BEACONS = 512;
  private static final int TIMEOUT_ROUNDS = 16;

  /** A part, its poll and a reply may be under way. An older frame is of no more use. */
  private static final int MAX_PENDING = 4;

  private final Context context;
  private final MailProtocol.Node node;
  private final NodeId peer;
  private final Queue<Subscription> pending = new ArrayDeque<>();
  private final Pacing pacing;
  private int hops = 1;

  /** A burst is one part, which fills about this many of the route's fragments. */
  private int fragments = 1;

  RoutedPath(Context context, MailProtocol.Node node, NodeId peer) {
    this.context = context;
    this.node = node;
    this.peer = peer;
    pacing = new Pacing(context, node, null);
  }

  void setHops(int hops) {
    this.hops = hops;
  }

  @Override
  public NodeId peer() {
    return peer;
  }

  @Override
  public int hops() {
    return hops;
  }

  @Override
  public int frameBytes() {
    return fragments * context.preferredFrame();
  }

  @Override
  public Subscription whenSendable(Runnable task) {
    return context.after(0, task);
  }

  @Override
  public boolean isSendable() {
    return true;
  }

  @Override
  public int window() {
    fragments = pacing.beginBurst();
    return 1;
  }

  @Override
  public long pauseNanos() {
    return pacing.pauseNanos();
  }

  @Override
  public void sendPart(FrameWriter part) {
    request(part, () -> {});
  }

  @Override
  public void request(FrameWriter request, Runnable onSent) {
    if (pending.size() == MAX_PENDING) {
      pending.remove().close();
    }
    pending.add(node.sendRouted(peer, request.toArray(), onSent));
  }

  @Override
  public void reply(FrameWriter reply) {
    request(reply, () -> {});
  }

  @Override
  public long timeoutNanos(int earlier) {
    long beacon = context.beaconInterval().toNanos();
    long first = FIRST_TIMEOUT_BEACONS * beacon + TIMEOUT_ROUNDS * context.roundNanos();
    return new Backoff(first, Math.max(first, LONGEST_TIMEOUT_BEACONS * beacon))
        .jitteredNanos(earlier, context.random());
  }

  @Override
  public void close() {
    pending.forEach(Subscription::close);
    pending.clear();
  }
}
