package dev.earshot.speed;

import dev.earshot.toolkit.wire.FrameWriter;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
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
 * <p>Two things go beyond the paper. One is {@link LateNews}. And so that {@code peers()} has names
 * to list, a node pushes when it first meets someone, and asks that neighbour for its cache.
 *
 * <pre>
 * PUSH   1 | flood id 4 | hops left 1 | row
 * POLL, RESPONSE: see {@link Polls}
 * HELLO  4
 * CACHE  5 | rows
 * LATE   6 | rows
 * </pre>
 */
final class Speed extends TableProtocol {
  static final int PUSH = 1;
  static final int HELLO = 4;
  static final int CACHE = 5;
  static final int LATE = 6;

  /** The paper's Tr_Push: further copies after which a node does not forward. */
  static final int ENOUGH_COPIES = 3;

  private static final int MAX_CACHE_ROWS = 2_000;
  private static final long GATHER = Row.SECOND / 10;

  private final long lease;
  private final int pushHops;
  private final Floods floods;
  private final Polls polls;
  private final LateNews late;
  private final Alarm push;
  private final Alarm poll;
  private final Map<NodeId, Integer> contacts = new LinkedHashMap<>();
  private boolean hasMet;
  private long nextPush;

  Speed(Context context, long lease, int pushHops) {
    super(context, new Table(context, lease, Polls.LEAST_GAIN));
    this.lease = lease;
    this.pushHops = pushHops;
    floods = new Floods(context);
    polls = new Polls(this, floods);
    late = new LateNews(this);
    push = new Alarm(context, this::push);
    poll = new Alarm(context, this::poll);
  }

  @Override
  public void onStart() {
    nextPush = context.nanos() + lease / 4;
    own.start();
  }

  @Override
  long lease() {
    return lease;
  }

  @Override
  void spreadOwn(Row row) {
    push.within(GATHER);
  }

  @Override
  public Subscription follow(NodeId peer) {
    if (contacts.merge(peer, 1, Integer::sum) == 1) {
      poll.within(Floods.delay(context));
    }
    return () -> contacts.computeIfPresent(peer, (id, count) -> count == 1 ? null : count - 1);
  }

  @Override
  public void onLinkUp(Link link) {
    if (!hasMet) {
      hasMet = true;
      push.within(GATHER);
      poll.within(Row.SECOND + Floods.delay(context));
      context.after(GATHER, () -> post.send(link, Post.head(HELLO)));
    } else {
      late.onLinkUp(own.key());
    }
  }

  @Override
  public void onBeaconInterval() {
    table.onBeaconInterval();
    own.defend();
    if (context.nanos() - nextPush >= 0) {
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
  void onMessage(Link from, int type, ByteBuffer body) {
    switch (type) {
      case PUSH -> onPush(body.getInt(), Wire.getByte(body), Row.read(body, context.nanos()));
      case Polls.POLL -> polls.onPoll(body);
      case Polls.RESPONSE -> polls.onResponse(body);
      case HELLO -> {
        long now = context.nanos();
        List<Row> rows = table.shared(Range.ALL);
        post.send(
            from,
            Post.head(CACHE),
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
    Table.Outcome outcome = merge(heard);
    if (outcome == Table.Outcome.CHANGED || outcome == Table.Outcome.STALE) {
      late.tell(heard.key);
    } else {
      late.onCopy(heard.key);
    }
    return outcome == Table.Outcome.CHANGED || outcome == Table.Outcome.RENEWED;
  }

  private Table.Outcome merge(Row heard) {
    Table.Outcome outcome = table.merge(heard);
    own.onHeard(heard, outcome);
    return outcome;
  }

  /** Has this node's row say that it holds at this very moment. */
  void vouch() {
    Row row = own.row();
    if (row != null && table.renew(row, context.nanos() + lease)) {
      row.issued = context.nanos();
    }
  }

  /** Pushes again after a while even without a change, to renew the lease. */
  private void push() {
    vouch();
    Row row = own.row();
    if (row != null) {
      sendPush(floods.begin(), pushHops, row);
    }
    nextPush = context.nanos() + lease / 4 + context.random().nextLong(lease / 16);
  }

  private void onPush(int id, int hopsLeft, Row heard) {
    if (floods.onCopy(id, 1)) {
      return;
    }
    if (merge(heard) == Table.Outcome.CHANGED && pushHops - hopsLeft < LateNews.NEAR_HOPS) {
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
post.send(null, head.toBuffer(), List.of(row.encode(context.nanos())));
    }
  }

  private void poll() {
    if (!contacts.isEmpty()) {
      polls.poll(contacts.keySet());
      poll.within(Tuning.of(context).pollInterval());
    }
  }
}
