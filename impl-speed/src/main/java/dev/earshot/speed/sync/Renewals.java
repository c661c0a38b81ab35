package dev.earshot.speed.sync;

import dev.earshot.speed.table.KeyRange;
import dev.earshot.speed.table.OwnRow;
import dev.earshot.speed.table.Row;
import dev.earshot.speed.table.RowRelay;
import dev.earshot.speed.table.StatusTable;
import dev.earshot.speed.table.TableProtocol;
import dev.earshot.spi.Context;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * Renews this node's lease, and passes on the renewals of others. They are in no hurry, so they
 * travel with beacons and cost no datagram. They leave digests alone: a node that misses one lets
 * the row lapse, then differs from its neighbours, and gets it back from them.
 *
 * <pre>
 * RENEW 2 | for each: key prefix 4 | lease left in seconds varint
 * </pre>
 */
final class Renewals {
  /** A renewal gains this at least: far more than an echo can, and less than the shortest lease. */
  private static final long LEAST_GAIN_NANOS = 30 * Row.SECOND_NANOS;

  /** Leases grow with the network, so that renewals cost each node the same at any size. */
  private static final long LEASE_PER_NAME_NANOS = 10 * Row.SECOND_NANOS;

  private final Context context;
  private final StatusTable table;
  private final OwnRow own;
  private final long minLeaseNanos;
  private final RowRelay relay;
  private long renewAtNanosLeft;

  Renewals(TableProtocol protocol, long minLeaseNanos) {
    this.context = protocol.context;
    this.table = protocol.table;
    this.own = protocol.own;
    this.minLeaseNanos = minLeaseNanos;
    relay = new RowRelay(protocol, Sync.RENEW, this::encode);
  }

  /** On a slow link an echo gains the minutes for which it has waited for its turn. */
  static long leastGainNanos(Context context, long leaseNanos) {
    return Math.min(context.stretched(LEAST_GAIN_NANOS), leaseNanos / 4);
  }

  long lease() {
    return Math.max(minLeaseNanos, LEASE_PER_NAME_NANOS * table.sharedCount());
  }

  /** Draws the first renewal from a wide span, lest nodes that start together renew together. */
  void start() {
    renewAtNanosLeft =
        context
            .random()
            .nextLong(
                minLeaseNanos / 3, minLeaseNanos - 2 * leastGainNanos(context, minLeaseNanos) + 1);
  }

  void onBeaconInterval() {
    Row row = own.row();
    long now = context.nanos();
    if (row != null && row.leaseEnd - now <= renewAtNanosLeft && table.renew(row, now + lease())) {
      renewAtNanosLeft = lease() / 3;
      relay.add(row, RowRelay.ANY_COPIES);
    }
    relay.flush();
  }

  void onMessage(ByteBuffer body) {
    while (body.hasRemaining()) {
      KeyRange keys = KeyRange.ofPrefix(body.getInt());
      long leaseEnd =
          context.nanos() + Row.SECOND_NANOS * Wire.getVarint(body, Row.MAX_LEASE_SECONDS);
      for (Row row : table.rows.in(keys)) {
        if (table.renew(row, leaseEnd)) {
          relay.add(row, Sync.ENOUGH_COPIES);
        } else {
          relay.onCopy(row);
        }
      }
    }
  }

  private ByteBuffer encode(Row row) {
    return new FrameWriter()
        .int32(Row.prefixOf(row.key))
        .varint(row.leaseSeconds(context.nanos()))
        .toBuffer();
  }
}
