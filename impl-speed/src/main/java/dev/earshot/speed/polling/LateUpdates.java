package dev.earshot.speed.polling;

import dev.earshot.speed.table.Row;
import dev.earshot.speed.table.RowRelay;
import dev.earshot.speed.table.StatusTable;
import dev.earshot.speed.table.TableProtocol;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.time.SendAlarm;

/**
 * Takes a change to the parts of the network that its push has missed, which the paper leaves to
 * each contact's own poll. A late update travels only through nodes to which it is new. It starts
 * where a response brings a change, and where a node near a recent push gains a link, since that
 * push may have been caught in a small partition.
 */
final class LateUpdates {
  /** A node this many hops from a push, or fewer, tells new neighbours of it. */
  static final int NEAR_HOPS = 3;

  private static final long NEARBY_TTL_NANOS = 180 * Row.SECOND_NANOS;
  private static final int MAX_NEARBY = 64;

  private final boolean enabled;
  private final Context context;
  private final StatusTable table;
  private final RowRelay relay;
  private final SendAlarm alarm;
  private final BoundedMap<Long, Boolean> nearbyPushes;

  LateUpdates(TableProtocol protocol, boolean enabled) {
    this.enabled = enabled;
    context = protocol.context;
    table = protocol.table;
    nearbyPushes = new BoundedMap<>(MAX_NEARBY, NEARBY_TTL_NANOS, context::nanos);
    relay =
        new RowRelay(protocol, Speed.LATE, row -> row.shared ? row.encode(context.nanos()) : null);
    alarm = new SendAlarm(context, Priority.NORMAL, this::flush);
  }

  void tell(long key) {
    Row row = table.sharedRow(key);
    if (row == null || !enabled) {
      return;
    }
    relay.add(row, Speed.ENOUGH_COPIES);
    if (!alarm.isSet()) {
      alarm.within(Floods.delayNanos(context));
    }
  }

  void onCopy(long key) {
    Row row = table.sharedRow(key);
    if (row != null) {
      relay.onCopy(row);
    }
  }

  void onNearbyPush(long key) {
    nearbyPushes.put(key, true);
  }

  void onLinkUp(long ownKey) {
    nearbyPushes.forEach((key, unused) -> tell(key));
    tell(ownKey);
  }

  private void flush() {
    relay.flush();
    if (!relay.isEmpty()) {
      alarm.within(Floods.delayNanos(context));
    }
  }
}
