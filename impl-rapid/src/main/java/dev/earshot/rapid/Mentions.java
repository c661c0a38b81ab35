package dev.earshot.rapid;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Chooses the streams that a beacon names. One with news is named, less and less often, until every
 * neighbour has shown this node's digest or its fragments have expired. The neighbour that lacks it
 * may be the only way to a whole part of the network.
 */
final class Mentions {
  /** The beacons between two mentions double after this many. */
  private static final int BEACONS_PER_DOUBLING = 10;

  private static final int MAX_DOUBLINGS = 5;

  private static final class News {
    final long at;
    int beacons;

    News(long at) {
      this.at = at;
    }
  }

  private final Context context;
  private final Map<SenderStream, News> news = new LinkedHashMap<>();
  private final Map<Link, Long> agreedAt = new HashMap<>();

  Mentions(Context context) {
    this.context = context;
  }

  void onNews(SenderStream stream) {
    news.put(stream, new News(context.nanos()));
  }

  void onAgreement(Link link) {
    agreedAt.put(link, context.nanos());
  }

  void forget(Link link) {
    agreedAt.remove(link);
  }

  boolean isEmpty() {
    return news.isEmpty();
  }

  /** Returns the streams for this beacon. */
  List<SenderStream> next() {
    if (news.isEmpty()) {
      return List.of();
    }
    long now = context.nanos();
    long sinceAllAgreed = 0;
    for (Link link : context.links()) {
      Long at = agreedAt.get(link);
      sinceAllAgreed = Math.max(sinceAllAgreed, at == null ? Long.MAX_VALUE : now - at);
    }
    long agreed = sinceAllAgreed;
    news.entrySet()
        .removeIf(each -> each.getKey().stored.isEmpty() || now - each.getValue().at > agreed);
    List<SenderStream> due = new ArrayList<>();
    news.forEach(
        (stream, latest) -> {
          int doublings = Math.min(MAX_DOUBLINGS, latest.beacons / BEACONS_PER_DOUBLING);
          if (latest.beacons++ % (1 << doublings) == 0) {
            due.add(stream);
          }
        });
    return due;
  }
}
