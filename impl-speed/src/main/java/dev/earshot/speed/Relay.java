package dev.earshot.speed;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The rows about which this node has one kind of news for its neighbours. News is dropped once
 * enough of them have been heard to tell it, and told again where links are poor. It is encoded
 * when it leaves, so a burst of changes to one row costs one item.
 */
final class Relay {
  private static final int MAX_SENDS = 4;
  private static final double TOLERATED_MISS = 0.06;

  private static final class News {
    int copiesToHear;
    int sends;

    News(int copiesToHear) {
      this.copiesToHear = copiesToHear;
    }
  }

  private final Context context;
  private final Table table;
  private final Post post;
  private final int type;
  private final Function<Row, @Nullable ByteBuffer> encoder;
  private Map<Long, News> waiting = new LinkedHashMap<>();

  /** Takes an encoder that returns null for a row of which the news no longer holds. */
  Relay(TableProtocol protocol, int type, Function<Row, @Nullable ByteBuffer> encoder) {
    this.context = protocol.context;
    this.table = protocol.table;
    this.post = protocol.post;
    this.type = type;
    this.encoder = encoder;
  }

  /** Returns how often to send over a link with that loss, so that a copy is likely to arrive. */
  static int sendsFor(double loss) {
    int sends = 1;
    while (sends < MAX_SENDS && Math.pow(loss, sends) > TOLERATED_MISS) {
      sends++;
    }
    return sends;
  }

  void add(long key, int copiesToHear) {
    if (waiting.size() < Table.MAX_ROWS) {
      waiting.put(key, new News(copiesToHear));
    }
  }

  void onCopy(long key) {
    News news = waiting.get(key);
    if (news != null && --news.copiesToHear <= 0) {
      waiting.remove(key);
    }
  }

  boolean isEmpty() {
    return waiting.isEmpty();
  }

  /** Sends all that waits. What is to be told again stays. */
  void flush() {
    if (waiting.isEmpty()) {
      return;
    }
    List<Link> links = context.links();
    int sends = sendsFor(links.stream().mapToDouble(Link::loss).max().orElse(0));
    List<ByteBuffer> items = new ArrayList<>();
    for (Iterator<Map.Entry<Long, News>> all = waiting.entrySet().iterator(); all.hasNext(); ) {
      Map.Entry<Long, News> next = all.next();
      Row row = table.rows.get(next.getKey());
      ByteBuffer item = row == null || links.isEmpty() ? null : encoder.apply(row);
      if (item != null) {
        items.add(item);
      }
      if (item == null || ++next.getValue().sends >= sends) {
        all.remove();
      }
    }
    waiting = new LinkedHashMap<>(waiting); // Gives back the room that a burst took.
    post.send(null, Post.head(type), items);
  }
}
