package dev.earshot.speed.table;

import dev.earshot.NodeId;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.StatusProtocol;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What both status providers share: a table with this node's row in it. */
public abstract class TableProtocol implements StatusProtocol {
  public final Context context;
  public final StatusTable table;
  public final StatusFramer framer;
  public final OwnRow own;

  /** Shared by all relays, since a row waits in one of them at most. */
  final Map<Row, RowRelay.Pending> pendingRelays = new HashMap<>();

  public TableProtocol(Context context, StatusTable table) {
    this.context = context;
    this.table = table;
    framer = new StatusFramer(context);
    own = new OwnRow(context, table, this::lease, this::spreadOwn);
  }

  /** Returns the lease that this node asks for now. */
  public abstract long lease();

  /** Makes a new row of this node's known. */
  public abstract void spreadOwn(Row row);

  /** Takes a whole message, past its type. A type from a later version is skipped. */
  public abstract void onMessage(Link from, int type, ByteBuffer body);

  @Override
  public final void onFrame(Link from, ByteBuffer frame) {
    ByteBuffer message = framer.receive(from, frame);
    if (message != null) {
      onMessage(from, Wire.getByte(message), message);
    }
  }

  @Override
  public final void onPresenceChanged() {
    table.onPresenceChanged();
  }

  @Override
  public final void reportTo(Consumer<Entry> changes) {
    table.reportTo(changes);
  }

  @Override
  public final void setStatus(String status) {
    own.setStatus(status);
  }

  @Override
  public final @Nullable Entry entry(NodeId id) {
    Row row = table.rows.get(id.fingerprint());
    return row != null && row.id().equals(id) ? row : null;
  }

  @Override
  public final void forEachEntry(Consumer<Entry> visitor) {
    table.rows.forEach(KeyRange.ALL, visitor);
  }
}
