package dev.earshot.speed;

import dev.earshot.spi.Context;
import dev.earshot.toolkit.time.Alarm;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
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

  private static final long CHECK_DELAY = 2 * Row.SECOND;
  private static final int NEWS_PER_CHECK = 64;

  final Relay notices;

  private final Context context;
  private final Table table;
  private final OwnRow own;
  private final int carry;
  private final Runnable relaySoon;
  private final Alarm check;
  private final Set<Long> retired = new LinkedHashSet<>();
  private int sharedAtCheck;

  Retirement(TableProtocol protocol, int carry, Runnable relaySoon) {
    this.context = protocol.context;
    this.table = protocol.table;
    this.own = protocol.own;
    this.carry = carry;
    this.relaySoon = relaySoon;
    notices = new Relay(protocol, Sync.RETIRE, Retirement::encode);
    check = new Alarm(context, this::check);
  }

  /** Has the absent counted whenever the table has grown by a few dozen names. */
  void onRowShared() {
    int shared = table.sharedCount();
    sharedAtCheck = Math.min(sharedAtCheck, shared);
    if (shared > carry && shared >= sharedAtCheck + NEWS_PER_CHECK) {
      checkSoon();
    }
  }

  private void checkSoon() {
    if (!check.isSet()) {
      check.within(CHECK_DELAY + context.random().nextLong(CHECK_DELAY));
    }
  }

  /** It takes two checks to retire a row, since a name may run ahead of its presence. */
  private void check() {
    List<Row> absent = new ArrayList<>();
    for (Row row : table.shared(Range.ALL)) {
      if (isAbsent(row)) {
        row.absences = (byte) Math.min(Byte.MAX_VALUE, row.absences + 1);
        absent.add(row);
      } else {
        row.absences = 0;
      }
    }
    if (absent.size() > carry) {
      long now = context.nanos();
      absent.sort(
          Comparator.<Row>comparingInt(row -> -row.absences)
              .thenComparingLong(row -> row.issued - now));
      for (Row row : absent.subList(0, absent.size() - carry * 3 / 4)) {
        if (row.absences > 1) {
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
      Range keys = Range.ofPrefix(body.getInt());
      int hash = body.getInt();
      for (Row row : table.rows.in(keys)) {
        if (!row.shared) {
          notices.onCopy(row);
        } else if (row.hash() == hash && isAbsent(row)) {
          retire(row);
        }
      }
    }
  }

  /**
   * Learns that a neighbour still shares a row that this node holds. If it is retired here, then
   * either its origin is back, or the neighbour has missed the notice.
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
    retired.remove(row.key);
    retired.add(row.key);
    if (retired.size() > MAX_RETIRED) {
      long first = retired.iterator().next();
      retired.remove(first);
      Row oldest = table.rows.get(first);
      if (oldest != null && !oldest.shared) {
        table.forget(oldest);
      }
    }
  }

  private void announce(Row row) {
    notices.add(row, Sync.ENOUGH_COPIES);
    relaySoon.run();
  }

  private boolean isAbsent(Row row) {
    Claim claim = row.peek();
    return row.key != own.key() && (claim.gone() || !context.isPresent(claim.origin().id()));
  }

  private static @Nullable ByteBuffer encode(Row row) {
    return row.shared
        ? null
        : ByteBuffer.allocate(8).putInt(Row.prefixOf(row.key)).putInt(row.hash()).flip();
  }
}
