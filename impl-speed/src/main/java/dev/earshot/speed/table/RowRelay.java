package dev.earshot.speed.table;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.LinkQuality;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The rows about which this node has one kind of news for its neighbours. News is dropped once
 * enough of them have been heard to tell it, and told again where links are poor. It is encoded
 * when it leaves, so a burst of changes to one row costs one item.
 */
public final class RowRelay {
  /** The copies to hear for news that is this node's own. */
  public static final int ANY_COPIES = Byte.MAX_VALUE;

  private static final int MAX_SENDS = 4;
  private static final double TOLERATED_MISS = 0.06;

  /** The message that is about to be sent of a row, and the copies that would make it needless. */
  record Pending(int type, int copiesLeft) {}

  private record Update(Row row, int sends) {}

  private final Context context;
  private final StatusTable table;
  private final StatusFramer framer;
  private final Map<Row, Pending> pending;
  private final int type;
  private final Function<Row, @Nullable ByteBuffer> encoder;
  private List<Update> waiting = new ArrayList<>();

  /** Takes an encoder that returns null for a row of which the news no longer holds. */
  public RowRelay(TableProtocol protocol, int type, Function<Row, @Nullable ByteBuffer> encoder) {
    this.context = protocol.context;
    this.table = protocol.table;
    this.framer = protocol.framer;
    this.pending = protocol.pendingRelays;
    this.type = type;
    this.encoder = encoder;
  }

  /** Returns how often to send over a link with that loss, so that a copy is likely to arrive. */
  public static int sendsFor(double loss) {
    return new LinkQuality(loss).sendsFor(TOLERATED_MISS, MAX_SENDS);
  }

  /** Queues news of a row that the table holds, in the place of any other news of it. */
  public void add(Row row, int copiesToHear) {
    if (waiting.size() < StatusTable.MAX_ROWS) {
      Pending before = pending.put(row, new Pending(type, copiesToHear));
      if (before == null || before.type != type) {
        waiting.add(new Update(row, 0));
      }
    }
  }

  public void onCopy(Row row) {
    Pending plan = pending.get(row);
    if (plan != null && plan.type == type) {
      pending.compute(
          row, (same, old) -> plan.copiesLeft > 1 ? new Pending(type, plan.copiesLeft - 1) : null);
    }
  }

  public boolean isEmpty() {
    return waiting.isEmpty();
  }

  /**
   * Sends all that waits, or on a slow link one frame of it, since copies may yet make the rest
   * needless. What is to be told again stays.
   */
  public void flush() {
    if (waiting.isEmpty()) {
      return;
    }
    List<Link> links = context.links();
    // On a slow link the loss is mostly that of collisions, which repeats would add to.
    boolean isSlow = context.stretch() > 1;
    int sends = isSlow ? 1 : sendsFor(links.stream().mapToDouble(Link::loss).max().orElse(0));
    int room = isSlow ? context.maxFrame() - 1 : Integer.MAX_VALUE;
    List<ByteBuffer> items = new ArrayList<>();
    List<Update> again = new ArrayList<>();
    Map<Row, Pending> stillPending = new HashMap<>();
    for (Update update : waiting) {
      Row row = update.row;
      Pending plan = pending.get(row);
      if (plan == null || plan.type != type) {
        continue;
      }
      ByteBuffer item = links.isEmpty() || !table.holds(row) ? null : encoder.apply(row);
      if (item != null && !items.isEmpty() && item.remaining() > room) {
        again.add(update);
        continue;
      }
      pending.remove(row);
      if (item != null) {
        room -= item.remaining();
        items.add(item);
        if (update.sends + 1 < sends) {
          again.add(new Update(row, update.sends + 1));
          stillPending.put(row, plan);
        }
      }
    }
    pending.putAll(stillPending);
    waiting = again;
    framer.send(null, StatusFramer.head(type), items);
  }
}
