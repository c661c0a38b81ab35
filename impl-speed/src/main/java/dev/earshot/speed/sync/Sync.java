package dev.earshot.speed.sync;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.speed.table.Digest;
import dev.earshot.speed.table.Row;
import dev.earshot.speed.table.RowRelay;
import dev.earshot.speed.table.StatusFramer;
import dev.earshot.speed.table.StatusTable;
import dev.earshot.speed.table.TableProtocol;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.Crowd;
import dev.earshot.toolkit.time.SendAlarm;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Keeps the tables of all nodes equal. News is flooded once. The beacon carries the table's {@link
 * Digest}, and neighbours whose digests stay apart find the difference with the {@link
 * RangeReconciler}.
 *
 * <pre>
 * beacon      digest 4
 * UPDATE  1 | rows                              flooded
 * RENEW   2 | see {@link Renewals}              flooded, along with beacons
 * RETIRE  3 | see {@link Retirement}            flooded
 * 4 to 9      see {@link RangeReconciler}       between two neighbours
 * </pre>
 */
public final class Sync extends TableProtocol {
  public static final int UPDATE = 1;
  static final int RENEW = 2;
  static final int RETIRE = 3;

  /** Copies heard, after the first, that make relaying needless. A rare miss waits for a beacon. */
  static final int ENOUGH_COPIES = 3;

  /** The same for news that should reach every node at the first attempt. */
  private static final int AMPLE_COPIES = 11;

  /** Among more names than this, joins are too frequent for ample copies. */
  private static final int MAX_NAMES_FOR_AMPLE_COPIES = 500;

  private static final long MIN_RELAY_DELAY_NANOS = MILLISECONDS.toNanos(5);
  private static final long RELAY_JITTER_NANOS = MILLISECONDS.toNanos(30);
  private static final long RELAY_JITTER_PER_LINK_NANOS = MILLISECONDS.toNanos(1) / 2;

  /** A row of this age may still be on its first way through the network. */
  private static final long YOUNG_ROW_NANOS = 3 * Row.SECOND_NANOS;

  /** For so long after its start, a node is a newcomer to those that it meets. */
  private static final long STARTUP_NANOS = MILLISECONDS.toNanos(500);

  private static final int SLOW_STARTUP_BEACONS = 10;

  private final RowRelay updates;
  private final SendAlarm relayAlarm;
  private final Renewals renewals;
  private final Retirement retirement;
  private final RangeReconciler reconciler;
  private final SyncScheduler scheduler;
  private long startedAt;

  public Sync(Context context, long leaseNanos, int carry) {
    super(
        context,
        new StatusTable(context, leaseNanos, Renewals.leastGainNanos(context, leaseNanos)));
    updates = new RowRelay(this, UPDATE, row -> row.shared ? row.encode(context.nanos()) : null);
    relayAlarm = new SendAlarm(context, Priority.NORMAL, this::relay);
    renewals = new Renewals(this, leaseNanos);
    retirement = new Retirement(this, carry, this::relaySoon);
    reconciler = new RangeReconciler(this);
    scheduler = new SyncScheduler(context, table.digest, reconciler);
  }

  @Override
  public void onStart() {
    startedAt = context.nanos();
    own.start();
    renewals.start();
  }

  @Override
  public long lease() {
    return renewals.lease();
  }

  @Override
  public void spreadOwn(Row row) {
    updates.add(row, RowRelay.ANY_COPIES);
    relaySoon();
  }

  @Override
  public void writeBeacon(ByteBuffer out) {
    out.putInt(table.digest.value());
  }

  @Override
  public void onBeacon(Link from, ByteBuffer part) {
    scheduler.onDigest(from, part.getInt());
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
    long startup =
        context.stretch() > 1
            ? SLOW_STARTUP_BEACONS * context.beaconInterval().toNanos()
            : STARTUP_NANOS;
    if (row != null && context.nanos() - startedAt < startup) {
      framer.send(null, StatusFramer.head(UPDATE), List.of(row.encode(context.nanos())));
    }
  }

  @Override
  public void onLinkUp(Link link) {
    Row row = own.row();
    if (scheduler.onLinkUp(link) && row != null) {
      spreadOwn(row);
    }
  }

  @Override
  public void onLinkDown(Link link, Link.End end) {
    scheduler.onLinkDown(link);
  }

  @Override
  public boolean isSettled() {
    return scheduler.isSettled();
  }

  @Override
  public void onClose() {
    if (!context.hasPresence()) {
      own.sayGoodbye();
    }
    updates.flush();
  }

  @Override
  public void onMessage(Link from, int type, ByteBuffer body) {
    switch (type) {
      case UPDATE, RangeReconciler.ROWS -> {
        while (body.hasRemaining()) {
          onRow(from, Row.read(body, context.nanos()), type == UPDATE);
        }
      }
      case RENEW -> renewals.onMessage(body);
      case RETIRE -> retirement.onMessage(body);
      case RangeReconciler.DONE -> scheduler.onDigest(from, body.getInt());
      default -> reconciler.onMessage(from, type, body);
    }
  }

  private void onRow(Link from, Row heard, boolean flooded) {
    int namesBefore = table.rows.size();
    StatusTable.Outcome outcome = table.merge(heard);
    Row held = table.rows.get(heard.key);
    if (held == null) {
      return;
    }
    switch (outcome) {
      case CHANGED, RENEWED -> onUpdate(from, held, flooded, table.rows.size() > namesBefore);
      case SAME -> {
        if (retirement.onOfferedAgain(held)) {
          onUpdate(from, held, flooded, false);
        } else if (flooded && from.run() != held.run()) {
          updates.onCopy(held);
        }
      }
      case STALE -> onStale(held, heard);
      case FORGED, REFUSED -> {}
    }
    own.onHeard(heard, outcome);
    if (!flooded) {
      reconciler.expectRows(from);
    }
  }

  /** A newcomer that catches up has nothing to tell: its neighbours know it all already. */
  private void onUpdate(Link from, Row row, boolean flooded, boolean newName) {
    retirement.onRowShared();
    if (flooded) {
      scheduler.onFlood();
    }
    boolean young = context.nanos() - row.issuedAt < YOUNG_ROW_NANOS;
    if (flooded || young || scheduler.agreesBesides(from)) {
      boolean oneOfMany =
          newName && (table.rows.size() > MAX_NAMES_FOR_AMPLE_COPIES || !updates.isEmpty());
      updates.add(
          row,
          young && !oneOfMany && context.stretch() == 1 && !Crowd.isCrowded(context)
              ? AMPLE_COPIES
              : ENOUGH_COPIES);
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
    updates.add(held, ENOUGH_COPIES);
    relaySoon();
  }

  private void relaySoon() {
    if (!relayAlarm.isSet()) {
      long jitter = RELAY_JITTER_NANOS + RELAY_JITTER_PER_LINK_NANOS * context.links().size();
      relayAlarm.within(MIN_RELAY_DELAY_NANOS + context.random().nextLong(jitter));
    }
  }

  private void relay() {
    updates.flush();
    retirement.announcements.flush();
    if (!updates.isEmpty() || !retirement.announcements.isEmpty()) {
      relaySoon();
    }
  }
}
