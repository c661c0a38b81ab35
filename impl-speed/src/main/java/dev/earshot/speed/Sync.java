package dev.earshot.speed;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Keeps the tables of all nodes equal. News is flooded once. The beacon carries the table's {@link
 * Digest}, and neighbours whose digests stay apart find the difference by an {@link Exchange}.
 *
 * <pre>
 * beacon      digest 4
 * NEWS    1 | rows                              flooded
 * RENEW   2 | see {@link Renewals}              flooded, along with beacons
 * RETIRE  3 | see {@link Retirement}            flooded
 * 4 to 9      see {@link Exchange}              between two neighbours
 * </pre>
 */
final class Sync extends TableProtocol {
  static final int NEWS = 1;
  static final int RENEW = 2;
  static final int RETIRE = 3;

  /** Copies heard, after the first, that make relaying needless. A rare miss waits for a beacon. */
  static final int ENOUGH_COPIES = 3;

  /** The same for news that should reach every node at the first attempt. */
  private static final int AMPLE_COPIES = 11;

  /** Among more names than this, joins are too frequent for ample copies. */
  private static final int LARGE = 500;

  private static final long MIN_RELAY_DELAY = MILLISECONDS.toNanos(5);
  private static final long RELAY_JITTER = MILLISECONDS.toNanos(30);
  private static final long RELAY_JITTER_PER_LINK = MILLISECONDS.toNanos(1) / 2;

  /** A row of this age may still be on its first way through the network. */
  private static final long YOUNG = 3 * Row.SECOND;

  /** For so long after its start, a node is a newcomer to those that it meets. */
  private static final long OPENING = MILLISECONDS.toNanos(500);

  private final Relay news;
  private final Alarm relayAlarm;
  private final Renewals renewals;
  private final Retirement retirement;
  private final Exchange exchange;
  private final Agreement agreement;
  private long started;

  Sync(Context context, long lease, int carry) {
    super(context, new Table(context, lease, Renewals.LEAST_GAIN));
    news = new Relay(this, NEWS, row -> row.shared ? row.encode(context.nanos()) : null);
    relayAlarm = new Alarm(context, this::relay);
    renewals = new Renewals(this, lease);
    retirement = new Retirement(this, carry, this::relaySoon);
    exchange = new Exchange(this);
    agreement = new Agreement(context, table.digest, exchange);
  }

  @Override
  public void onStart() {
    started = context.nanos();
    own.start();
    renewals.start();
  }

  @Override
  long lease() {
    return renewals.lease();
  }

  @Override
  void spreadOwn(Row row) {
    news.add(row, Relay.ANY_COPIES);
    relaySoon();
  }

  @Override
  public void writeBeacon(ByteBuffer out) {
    out.putInt(table.digest.value());
  }

  @Override
  public void onBeacon(Link from, ByteBuffer part) {
    agreement.onDigest(from, part.getInt());
  }

  @Override
  public void onBeaconInterval() {
    table.onBeaconInterval();
    own.defend();
    renewals.onBeaconInterval();
  }

  /** A newcomer's row goes with its first answers, and so need not wait for the links. */
  @Override
  public void onIntroduction() {
    Row row = own.row();
    if (row != null && context.nanos() - started < OPENING) {
      post.send(null, Post.head(NEWS), List.of(row.encode(context.nanos())));
    }
  }

  @Override
  public void onLinkUp(Link link) {
    Row row = own.row();
    if (agreement.onLinkUp(link) && row != null) {
      spreadOwn(row);
    }
  }

  @Override
  public void onLinkDown(Link link, Link.End end) {
    agreement.onLinkDown(link);
  }

  @Override
  public boolean isSettled() {
    return agreement.isSettled();
  }

  @Override
  public void onClose() {
    if (!context.hasPresence()) {
      own.sayGoodbye();
    }
    news.flush();
  }

  @Override
  void onMessage(Link from, int type, ByteBuffer body) {
    switch (type) {
      case NEWS, Exchange.ROWS -> {
        while (body.hasRemaining()) {
          onRow(from, Row.read(body, context.nanos()), type == NEWS);
        }
      }
      case RENEW -> renewals.onMessage(body);
      case RETIRE -> retirement.onMessage(body);
      case Exchange.DONE -> agreement.onDigest(from, body.getInt());
      default -> exchange.onMessage(from, type, body);
    }
  }

  private void onRow(Link from, Row heard, boolean flooded) {
    int namesBefore = table.rows.size();
    Table.Outcome outcome = table.merge(heard);
    Row held = table.rows.get(heard.key);
    if (held == null) {
      return;
    }
    switch (outcome) {
      case CHANGED, RENEWED -> onNews(from, held, flooded, table.rows.size() > namesBefore);
      case SAME -> {
        if (retirement.onOfferedAgain(held)) {
          onNews(from, held, flooded, false);
        } else if (flooded && from.run() != held.run()) {
          news.onCopy(held);
        }
      }
      case STALE -> onStale(held, heard);
      case FORGED, REFUSED -> {}
    }
    own.onHeard(heard, outcome);
    if (!flooded) {
      exchange.expectRows(from);
    }
  }

  /** A newcomer that catches up has nothing to tell: its neighbours know it all already. */
  private void onNews(Link from, Row row, boolean flooded, boolean newName) {
    retirement.onRowShared();
    if (flooded) {
      agreement.onFlood();
    }
    boolean young = context.nanos() - row.issued < YOUNG;
    if (flooded || young || agreement.agreesBesides(from)) {
      boolean oneOfMany = newName && (table.rows.size() > LARGE || !news.isEmpty());
      news.add(row, young && !oneOfMany ? AMPLE_COPIES : ENOUGH_COPIES);
      relaySoon();
      if (newName && young && !oneOfMany && from.run() == row.run()) {
        relayAlarm.within(0); // Neighbours that have yet to meet the newcomer learn of it sooner.
      }
    }
  }

  /** A run that has lost to another is told so at once, since it may be alive to outbid that. */
  private void onStale(Row held, Row heard) {
    if (!held.shared) {
      table.setShared(held, true);
    } else if (held.peek().origin().equals(heard.peek().origin())) {
      return;
    }
    news.add(held, ENOUGH_COPIES);
    relaySoon();
  }

  private void relaySoon() {
    if (!relayAlarm.isSet()) {
      long jitter = RELAY_JITTER + RELAY_JITTER_PER_LINK * context.links().size();
      relayAlarm.within(MIN_RELAY_DELAY + context.random().nextLong(jitter));
    }
  }

  private void relay() {
    news.flush();
    retirement.notices.flush();
    if (!news.isEmpty() || !retirement.notices.isEmpty()) {
      relaySoon();
    }
  }
}
