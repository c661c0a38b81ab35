package dev.earshot.rapid;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Tells the neighbours that pass pieces on from those that only listen. */
final class Cooperation {
  private static final int MIN_PATIENCE = 16;

  /** Even where all hear all, each of n neighbours has its turn once in n pieces. */
  private static final int PATIENCE_PER_NEIGHBOR = 4;

  private final Context context;
  private final Map<Link, Long> lastForwardedAt = new HashMap<>();

  /** The clock of this class: the new pieces seen so far. */
  private long pieces;

  Cooperation(Context context) {
    this.context = context;
  }

  void onNewPiece() {
    pieces++;
  }

  /** Notes that the neighbour passed on another node's piece, or has had no chance to yet. */
  void credit(Link link) {
    if (pieces > 0) {
      lastForwardedAt.put(link, pieces);
    }
  }

  void forget(Link link) {
    lastForwardedAt.remove(link);
  }

  /** Returns the number of neighbours that can be counted on. */
  int forwarders() {
    List<Link> links = context.links();
    long since = pieces - Math.max(MIN_PATIENCE, PATIENCE_PER_NEIGHBOR * links.size());
    int count = 0;
    for (Link link : links) {
      if (lastForwardedAt.getOrDefault(link, 0L) >= since) {
        count++;
      }
    }
    return count;
  }
}
