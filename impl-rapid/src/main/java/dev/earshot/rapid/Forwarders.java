package dev.earshot.rapid;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Tells the neighbours that pass fragments on from those that only listen. */
final class Forwarders {
  private static final int MIN_WINDOW_FRAGMENTS = 16;

  /**
   * A neighbour counts if it forwarded within this many fragments for each neighbour. In one cell
   * of n, each forwards about one in n.
   */
  private static final int WINDOW_PER_NEIGHBOR = 4;

  private final Context context;
  private final Map<Link, Long> lastForwardedAt = new HashMap<>();

  /** The clock of this class: the new fragments seen so far. */
  private long fragments;

  Forwarders(Context context) {
    this.context = context;
  }

  void onNewFragment() {
    fragments++;
  }

  /** Notes that the neighbour passed on another node's fragment, or has had no chance to yet. */
  void onForwarded(Link link) {
    if (fragments > 0) {
      lastForwardedAt.put(link, fragments);
    }
  }

  void forget(Link link) {
    lastForwardedAt.remove(link);
  }

  /** Returns the number of neighbours that can be counted on. */
  int count() {
    List<Link> links = context.links();
    long since = fragments - Math.max(MIN_WINDOW_FRAGMENTS, WINDOW_PER_NEIGHBOR * links.size());
    int count = 0;
    for (Link link : links) {
      if (lastForwardedAt.getOrDefault(link, 0L) >= since) {
        count++;
      }
    }
    return count;
  }
}
