package dev.earshot.speed.sync;

import dev.earshot.speed.table.Claim;
import dev.earshot.speed.table.KeyRange;
import dev.earshot.speed.table.OwnRow;
import dev.earshot.speed.table.Row;
import dev.earshot.speed.table.RowRelay;
import dev.earshot.speed.table.StatusTable;
import dev.earshot.speed.table.TableProtocol;
import dev.earshot.spi.Context;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.FrameWriter;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the absent nodes that a network carries around, so that churn does not make every newcomer
 * fetch an hour's worth of them.
 *
 * <p>The first node to find too many retires the longest absent and floods their list, so that all
 * digests change alike. A retired row is no longer shared, but still answers {@code statusOf} here.
 * No node retires a row whose origin it finds present.
 *
 * <pre>
 * RETIRE 3 | for each: key prefix 4 | row hash 4
 * </pre>
 */
final class Retirement {
  /** Past this, the first retired are forgotten ahead of their leases. */
  static final int MAX_RETIRED = 2_048;

  private static final long CHECK_DELAY_NANOS = 2 * Row.SECOND_NANOS;
  private static final int NEW_NAMES_PER_CHECK = 64;

  final RowRelay announcements;

  private final Context context;
  private final StatusTable table;
  private final OwnRow own;
  private final int carry;
  private final Runnable relaySoon;
  private final Alarm check;
  private final BoundedMap<Long, Boolean> retired =
      new BoundedMap<Long, Boolean>(MAX_RETIRED).onEviction((key, unused) -> forget(key));

  /** For each shared row whose node is absent, the checks in a row that have found it so. */
  private Map<Row, Integer> absences = new HashMap<>();

  private int sharedAtCheck;

  Retirement(TableProtocol protocol, int carry, Runnable relaySoon) {
    this.context = protocol.context;
    this.table = protocol.table;
    this.own = protocol.own;
    this.carry = carry;
    this.relaySoon = relaySoon;
    announcements = new RowRelay(protocol, Sync.RETIRE, Retirement::encode);
    check = new Alarm(context, this::check);
  }

  /** Has the absent counted whenever the table has grown by a few dozen names. */
  void onRowShared() {
    int shared = table.sharedCount();
    sharedAtCheck = Math.min(sharedAtCheck, shared);
    if (shared > carry && shared >= sharedAtCheck + NEW_NAMES_PER_CHECK) {
      checkSoon();
    }
  }

  private void checkSoon() {
    if (!check.isSet()) {
      check.within(CHECK_DELAY_NANOS + context.random().nextLong(CHECK_DELAY_NANOS));
    }
  }

  /** It takes two checks to retire a row, since a name may run ahead of its presence. */
  private void check() {
    List<Row> absent = new ArrayList<>();
    Map<Row, Integer> counts = new HashMap<>();
    for (Row row : table.shared(KeyRange.ALL)) {
      if (isAbsent(row)) {
        counts.put(row, absences.getOrDefault(row, 0) + 1);
        absent.add(row);
      }
    }
    absences = counts;
    if (absent.size() > carry) {
      long now = context.nanos();
      absent.sort(
          Comparator.<Row>comparingInt(row -> -counts.getOrDefault(row, 0))
              .thenComparingLong(row -> row.issuedAt - now));
      for (Row row : absent.subList(0, absent.size() - carry * 3 / 4)) {
        if (counts.getOrDefault(row, 0) > 1) {
          retire(row);
        } else {
          checkSoon();
        }
      }
    }
    sharedAtCheck = table.sharedCount();
  }

  void onMessage(ByteBuffer body) {
    while (body.hasRemaining()) {
      KeyRange keys = KeyRange.ofPrefix(body.getInt());
      int hash = body.getInt();
      for (Row row : table.rows.in(keys)) {
        if (!row.shared) {
          announcements.onCopy(row);
        } else if (row.hash() == hash && isAbsent(row)) {
          retire(row);
        }
      }
    }
  }

  /**
   * Learns that a neighbour still shares a row that this node holds. If it is retired here, then
   * either its origin is back, or the neighbour has missed the announcement.
   *
   * @return whether the row has come out of retirement
   */
  boolean onOfferedAgain(Row row) {
    if (row.shared || table.hasLapsed(row)) {
      return false;
    }
    if (isAbsent(row)) {
      announce(row);
      return false;
    }
    table.setShared(row, true);
    return true;
  }

  private void retire(Row row) {
    table.setShared(row, false);
    announce(row);
    absences.remove(row);
    retired.put(row.key, true);
  }

  private void forget(long key) {
    Row row = table.rows.get(key);
    if (row != null && !row.shared) {
      table.forget(row);
    }
  }

  private void announce(Row row) {
    announcements.add(row, Sync.ENOUGH_COPIES);
    relaySoon.run();
  }

  private boolean isAbsent(Row row) {
    Claim claim = row.peek();
    return row.key != own.key() && (claim.gone() || !context.isPresent(claim.origin().id()));
  }

  private static @Nullable ByteBuffer encode(Row row) {
    return row.shared
        ? null
        : new FrameWriter().int32(Row.prefixOf(row.key)).int32(row.hash()).toBuffer();
  }
}
