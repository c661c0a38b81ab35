package dev.earshot.speed.polling;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.speed.table.KeyRange;
import dev.earshot.speed.table.Row;
import dev.earshot.speed.table.StatusFramer;
import dev.earshot.speed.table.StatusTable;
import dev.earshot.speed.table.TableProtocol;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * SPEED, from chapter 4 of Oliver Waldhorst's dissertation (2005). A node pushes each change of its
 * status some hops far, and {@link Polls polls} the contacts of whom it has not heard lately. The
 * table is both its contact list and its cache.
 *
 * <p>Two things go beyond the paper. One is {@link LateUpdates}. And so that {@code peers()} has
 * names to list, a node pushes when it first meets someone, and asks that neighbour for its cache.
 * A node that runs it as published does neither, and does not push to renew its lease.
 *
 * <pre>
 * PUSH   1 | flood id 4 | hops left 1 | row
 * POLL, RESPONSE: see {@link Polls}
 * HELLO  4
 * CACHE  5 | rows
 * LATE   6 | rows
 * </pre>
 */
public final class Speed extends TableProtocol {
  static final int PUSH = 1;
  static final int HELLO = 4;
  static final int CACHE = 5;
  static final int LATE = 6;

  /** The paper's Tr_Push: further copies after which a node does not forward. */
  static final int ENOUGH_COPIES = 3;

  private static final int MAX_CACHE_ROWS = 2_000;
  private static final long BATCH_NANOS = Row.SECOND_NANOS / 10;

  final boolean published;
  private final long leaseNanos;
  private final int pushHops;
  private final Floods floods;
  private final Polls polls;
  private final LateUpdates late;
  private final SendAlarm push;
  private final SendAlarm poll;
  private final Map<NodeId, Integer> contacts = new LinkedHashMap<>();
  private boolean hasMet;
  private long nextPushAt;

  public Speed(Context context, long leaseNanos, int pushHops, boolean published) {
    super(context, new StatusTable(context, leaseNanos, Polls.LEAST_GAIN_NANOS));
    this.leaseNanos = leaseNanos;
    this.pushHops = pushHops;
    this.published = published;
    floods = new Floods(context, published);
    polls = new Polls(this, floods);
    late = new LateUpdates(this, !published);
    push = new SendAlarm(context, Priority.NORMAL, this::push);
    poll = new SendAlarm(context, Priority.NORMAL, this::poll);
  }

  @Override
  public void onStart() {
    nextPushAt = context.nanos() + leaseNanos / 4;
    own.start();
  }

  @Override
  public long lease() {
    return leaseNanos;
  }

  @Override
  public void spreadOwn(Row row) {
    push.within(BATCH_NANOS);
  }

  @Override
  public Subscription follow(NodeId peer) {
    if (contacts.merge(peer, 1, Integer::sum) == 1) {
      poll.within(Floods.delayNanos(context));
    }
    return () -> contacts.computeIfPresent(peer, (id, count) -> count == 1 ? null : count - 1);
  }

  @Override
  public void onLinkUp(Link link) {
    if (!hasMet && !published) {
      hasMet = true;
      push.within(BATCH_NANOS);
      poll.within(Row.SECOND_NANOS + Floods.delayNanos(context));
      context.after(BATCH_NANOS, () -> framer.send(link, StatusFramer.head(HELLO)));
    } else {
      late.onLinkUp(own.key());
    }
  }

  @Override
  public void onBeaconInterval() {
    table.onBeaconInterval();
    own.defend();
    if (published) {
      refreshOwnRow();
    } else if (context.nanos() - nextPushAt >= 0) {
      push.within(0);
    }
  }

  @Override
  public void onClose() {
    if (!context.hasPresence()) {
      own.sayGoodbye();
      push();
    }
  }

  @Override
  public void onMessage(Link from, int type, ByteBuffer body) {
    switch (type) {
      case PUSH -> onPush(body.getInt(), Wire.getByte(body), Row.read(body, context.nanos()));
      case Polls.POLL -> polls.onPoll(body);
      case Polls.RESPONSE -> polls.onResponse(body);
      case HELLO -> {
        long now = context.nanos();
        List<Row> rows = table.shared(KeyRange.ALL);
        framer.send(
            from,
            StatusFramer.head(CACHE),
            rows.stream().limit(MAX_CACHE_ROWS).map(row -> row.encode(now)).toList());
      }
      case CACHE -> {
        while (body.hasRemaining()) {
          merge(Row.read(body, context.nanos()));
        }
      }
      case LATE -> {
        while (body.hasRemaining()) {
          learn(Row.read(body, context.nanos()));
        }
      }
      default -> {}
    }
  }

  /** Takes a row that did not come by a push, and returns whether it was newer or fresher. */
  boolean learn(Row heard) {
    StatusTable.Outcome outcome = merge(heard);
    if (outcome == StatusTable.Outcome.CHANGED || outcome == StatusTable.Outcome.STALE) {
      late.tell(heard.key);
    } else {
      late.onCopy(heard.key);
    }
    return outcome == StatusTable.Outcome.CHANGED || outcome == StatusTable.Outcome.RENEWED;
  }

  private StatusTable.Outcome merge(Row heard) {
    StatusTable.Outcome outcome = table.merge(heard);
    own.onHeard(heard, outcome);
    return outcome;
  }

  /** Has this node's row say that it holds at this very moment. */
  void refreshOwnRow() {
    Row row = own.row();
    if (row != null && table.renew(row, context.nanos() + leaseNanos)) {
      row.issuedAt = context.nanos();
    }
  }

  /** Pushes again after a while even without a change, to renew the lease. */
  private void push() {
    refreshOwnRow();
    Row row = own.row();
    if (row != null) {
      sendPush(floods.begin(), pushHops, row);
    }
    nextPushAt = context.nanos() + leaseNanos / 4 + context.random().nextLong(leaseNanos / 16);
  }

  private void onPush(int id, int hopsLeft, Row heard) {
    if (floods.onCopy(id, 1)) {
      return;
    }
    if (merge(heard) == StatusTable.Outcome.CHANGED
        && pushHops - hopsLeft < LateUpdates.NEAR_HOPS) {
      late.onNearbyPush(heard.key);
    }
    Row held = table.sharedRow(heard.key);
    if (held == null) {
      return;
    }
    if (!held.peek().origin().equals(heard.peek().origin())) {
      // The pusher has lost to another run with its id, and must hear of that to outbid it.
      late.tell(held.key);
    } else if (hopsLeft > 1) {
      floods.forward(id, ENOUGH_COPIES, () -> sendPush(id, hopsLeft - 1, held));
    }
  }

  private void sendPush(int id, int hopsLeft, Row row) {
    if (!context.links().isEmpty()) {
      FrameWriter head = new FrameWriter(PUSH).int32(id).int8(hopsLeft);
      framer.send(null, head.toBuffer(), List.of(row.encode(context.nanos())));
    }
  }

  private void poll() {
    if (!contacts.isEmpty()) {
      polls.poll(contacts.keySet());
      poll.within(Tuning.of(context).pollIntervalNanos());
    }
  }
}
