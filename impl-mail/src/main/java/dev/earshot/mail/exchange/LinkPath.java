package dev.earshot.mail.exchange;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.spi.MailProtocol;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.wire.FrameWriter;

/**
 * Unicasts to a neighbour. The scheduler's lowest lane also holds direct messages, so mail gives
 * way by itself: while there is other traffic it sends one part at a time, with long pauses.
 */
final class LinkPath implements Path {
  private static final int WINDOW = 16;

  /** How many times as long as its last exchange took mail keeps still. */
  private static final int PAUSE_FACTOR = 15;

  private static final int LONGEST_PAUSE_BEACONS = 4;
  private static final int LONGEST_TIMEOUT_BEACONS = 16;
  private static final int TIMEOUT_ROUNDS = 2;

  final Link link;

  private final Context context;
  private final MailProtocol.Node node;
  private final NodeId peer;
  private long checkedAt;
  private long windowBeganAt;
  private boolean givesWay = true;

  LinkPath(Context context, MailProtocol.Node node, Link link, NodeId peer) {
    this.context = context;
    this.node = node;
    this.link = link;
    this.peer = peer;
    checkedAt = windowBeganAt = context.nanos();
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
    windowBeganAt = context.nanos();
    long beacon = context.beaconInterval().toNanos();
    if (windowBeganAt - checkedAt > 2 * LONGEST_PAUSE_BEACONS * beacon) {
      checkedAt = windowBeganAt - beacon;
    }
    return givesWay || node.wasAirUsedSince(checkedAt, link) ? 1 : WINDOW;
  }

  @Override
  public long pauseNanos() {
    givesWay = node.wasAirUsedSince(checkedAt, link);
    checkedAt = context.nanos();
    long longest = LONGEST_PAUSE_BEACONS * context.beaconInterval().toNanos();
    return givesWay ? Math.min(longest, PAUSE_FACTOR * (checkedAt - windowBeganAt)) : 0;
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
