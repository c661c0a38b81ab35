package dev.earshot.mail.exchange;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.spi.MailProtocol;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.wire.FrameWriter;

/** Unicasts to a neighbour. */
final class LinkPath implements Path {
  private static final int LONGEST_TIMEOUT_BEACONS = 16;
  private static final int TIMEOUT_ROUNDS = 2;

  private final Context context;
  private final Link link;
  private final NodeId peer;
  private final Pacing pacing;

  LinkPath(Context context, MailProtocol.Node node, Link link, NodeId peer) {
    this.context = context;
    this.link = link;
    this.peer = peer;
    pacing = new Pacing(context, node, link);
  }

  @Override
  public NodeId peer() {
    return peer;
  }

  @Override
  public int hops() {
    return 1;
  }

  @Override
  public int frameBytes() {
    return context.preferredFrame();
  }

  @Override
  public Subscription whenSendable(Runnable task) {
    return context.whenSendable(link, Priority.BULK, task);
  }

  @Override
  public boolean isSendable() {
    return context.isSendable(link);
  }

  @Override
  public int window() {
    return pacing.beginBurst();
  }

  @Override
  public long pauseNanos() {
    return pacing.pauseNanos();
  }

  @Override
  public void sendPart(FrameWriter part) {
    context.unicast(link, part.toBuffer(), Priority.BULK);
  }

  @Override
  public void request(FrameWriter request, Runnable onSent) {
    context.unicast(link, request.toBuffer(), Priority.BULK);
    onSent.run();
  }

  @Override
  public void reply(FrameWriter reply) {
    context.unicast(link, reply.toBuffer(), Priority.CONTROL);
  }

  @Override
  public long timeoutNanos(int earlier) {
    long first = link.timeoutNanos() + TIMEOUT_ROUNDS * context.roundNanos();
    long longest = Math.max(first, LONGEST_TIMEOUT_BEACONS * context.beaconInterval().toNanos());
    return new Backoff(first, longest).jitteredNanos(earlier, context.random());
  }

  @Override
  public void close() {
    // The scheduler drops what waits for a link that is down.
  }
}
