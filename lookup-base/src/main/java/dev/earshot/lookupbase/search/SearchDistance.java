package dev.earshot.lookupbase.search;

import dev.earshot.lookupbase.channel.MessageType;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.Gradient;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One node's part in telling the asker of a search how far away each origin is. The search's tree
 * follows the fastest ways, so the distances are corrected as a {@link Gradient}. They go up the
 * tree with the branch's other messages, and on their own once the branch has ended.
 *
 * <pre>
 * NEARER    = id, the sender's distance from the asker
 * DISTANCES = id, (an origin's fingerprint (8 bytes), its distance from the asker)...
 * </pre>
 */
final class SearchDistance {
  private static final int MAX_MESSAGE_BYTES = 4 << 10;

  private final Searches searches;
  private final long id;
  private final @Nullable Link parent;
  private final Gradient gradient;

  /** The origins that are as far away as this node. */
  private final Set<Long> origins = new LinkedHashSet<>();

  private final Map<Long, Integer> unsent = new LinkedHashMap<>();
  private boolean hasEnded;

  SearchDistance(Searches searches, long id, @Nullable Link parent, int hops) {
    this.searches = searches;
    this.id = id;
    this.parent = parent;
    gradient = new Gradient(searches.context, hops, this::announce);
  }

  int hops() {
    return gradient.hops();
  }

  /** Takes this node, or a leaf that has the same neighbours, if it has answered with offers. */
  void addOrigin(long fingerprint) {
    origins.add(fingerprint);
    // The asker knows its neighbours.
    if (hops() > 1) {
      report(fingerprint, hops());
    }
  }

  void onHeard(Link from, int theirHops) {
    if (gradient.onHeard(from, theirHops)) {
      origins.forEach(origin -> report(origin, hops()));
      flushIfEnded();
    }
  }

  void onDistances(Link from, ByteBuffer body) {
    Wire.require(!from.equals(parent), "distances from the parent");
    while (body.hasRemaining()) {
      report(body.getLong(), Wire.getVarint(body, Limits.NODES));
    }
    flushIfEnded();
  }

  void onBranchEnded() {
    hasEnded = true;
  }

  /** Sends the parent what it has not been told. */
  void flush() {
    var oldestFirst = unsent.entrySet().iterator();
    while (parent != null && oldestFirst.hasNext()) {
      MessageWriter out = new MessageWriter(MessageType.DISTANCES).int64(id);
      for (; oldestFirst.hasNext() && out.size() < MAX_MESSAGE_BYTES; oldestFirst.remove()) {
        Map.Entry<Long, Integer> next = oldestFirst.next();
        out.int64(next.getKey()).varint(next.getValue());
      }
      searches.channels.send(parent, out.toBuffer(), () -> !searches.wasStopped(id, parent));
    }
  }

  private void flushIfEnded() {
    if (hasEnded && searches.mayCorrectDistances()) {
      flush();
    }
  }

  private void report(long origin, int hops) {
    if (parent == null) {
      searches.context.noteDistance(origin, hops);
    } else if (parent.revision() > 0 && unsent.size() < Limits.NODES) {
      unsent.merge(origin, hops, Math::min);
    }
  }

  private void announce(int hops) {
    if (searches.mayCorrectDistances()) {
      searches.channels.multicast(
          new MessageWriter(MessageType.NEARER).int64(id).varint(hops).toBuffer());
    }
  }
}
