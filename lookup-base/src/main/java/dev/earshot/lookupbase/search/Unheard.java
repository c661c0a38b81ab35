package dev.earshot.lookupbase.search;

import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.channel.MessageType;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.Crowd;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.wire.ShortRun;
import java.nio.ByteBuffer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The neighbours of a branch that may or may not be its children, and the asking of them: by one
 * multicast, by a few more in a crowd, and at last one by one and reliably.
 */
final class Unheard {
  private static final int MIN_ASKED_BY_MULTICAST = 3;
  private static final int MAX_REPEATS = 4;
  private static final int MAX_DEFERRALS = 2;

  final Set<Link> links = new LinkedHashSet<>();

  private final Context context;
  private final Channels channels;
  private final Search search;
  private final long parentRun;
  private final int neighborhood;
  private final SearchDistance distance;
  private boolean answersAreComing;
  private int deferrals;
  private int repeats;
  private boolean askedReliably;

  Unheard(Searches searches, Search search, long parentRun, SearchDistance distance) {
    context = searches.context;
    channels = searches.channels;
    neighborhood = searches.neighborhood();
    this.search = search;
    this.parentRun = parentRun;
    this.distance = distance;
  }

  /** Multicasts the search, and returns how long to wait for the answers. */
  long ask() {
    return channels.multicast(message(MessageType.SEARCH)) ? channels.timeoutNanos(links) : 0;
  }

  /** Adds a neighbour that has missed the multicast for sure. */
  void addLate(Link link) {
    links.add(link);
    askReliably(link, message(MessageType.SEARCH_AGAIN));
  }

  void onAnswer() {
    answersAreComing = Crowd.isCrowded(context);
  }

  boolean wereAskedReliably() {
    return askedReliably;
  }

  /** Asks again, and returns how long to wait now, which is the given time at most. */
  long askAgain(boolean mayTakeTime, long longestNanos) {
    if (mayTakeTime
        && answersAreComing
        && context.roundNanos() > 0
        && deferrals++ < MAX_DEFERRALS) {
      // Those that have not answered are more likely waiting for their turn than lost.
      answersAreComing = false;
      return longestNanos;
    }
    deferrals = 0;
    if (mayTakeTime && repeatToCrowd()) {
      return new Backoff(channels.timeoutNanos(links), longestNanos, 1.5).delayNanos(repeats - 1);
    }
    askedReliably = true;
    ByteBuffer again = message(MessageType.SEARCH_AGAIN);
    links.forEach(neighbor -> askReliably(neighbor, again));
    return longestNanos;
  }

  private void askReliably(Link link, ByteBuffer again) {
    channels.send(link, again, () -> links.contains(link));
  }

  /** Asks them in one multicast, for as long as that is worth it. */
  private boolean repeatToCrowd() {
    int room = (context.maxFrame() - message(MessageType.SEARCH).remaining() - 2) / Integer.BYTES;
    List<Link> asked =
        links.stream().filter(link -> link.revision() > 0).limit(Math.max(0, room)).toList();
    if (!Crowd.isCrowded(context)
        || asked.size() < MIN_ASKED_BY_MULTICAST
        || repeats++ >= MAX_REPEATS) {
      return false;
    }
    MessageWriter out =
        new MessageWriter(MessageType.REPEAT).int64(search.id()).varint(asked.size());
    asked.forEach(link -> out.int32(ShortRun.of(link.run())));
    return channels.multicast(withSearch(out));
  }

  private ByteBuffer message(int type) {
    return withSearch(new MessageWriter(type).int64(search.id()));
  }

  private ByteBuffer withSearch(MessageWriter out) {
    return search
        .write(out.int32(ShortRun.of(parentRun)).int32(neighborhood).varint(distance.hops()))
        .toBuffer();
  }
}
