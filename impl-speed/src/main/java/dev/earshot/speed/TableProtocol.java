package dev.earshot.speed;

import java.util.Map;
import java.util.HashMap;

import dev.earshot.NodeId;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.StatusProtocol;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What {@link Sync} and {@link Speed} share: a table with this node's row in it. */
abstract class TableProtocol implements StatusProtocol {
  final Context context;
  final Table table;
  final Post post;
  final OwnRow own;

/** Shared by all relays, since a row waits in one of them at most. */
final Map<Row, Relay.Pending> pendingRelays = new HashMap<>();

  TableProtocol(Context context, Table table) {
    this.context = context;
    this.table = table;
    post = new Post(context);
    own = new OwnRow(context, table, this::lease, this::spreadOwn);
  }

  /** Returns the lease that this node asks for now. */
  abstract long lease();

  /** Makes a new row of this node's known. */
  abstract void spreadOwn(Row row);

  /** Takes a whole message, past its type. A type from a later version is skipped. */
  abstract void onMessage(Link from, int type, ByteBuffer body);

  @Override
  public final void onFrame(Link from, ByteBuffer frame) {
    ByteBuffer message = post.receive(from, frame);
    if (message != null) {
      onMessage(from, Wire.getByte(message), message);
    }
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
    table.rows.forEach(Range.ALL, visitor);
  }
}
