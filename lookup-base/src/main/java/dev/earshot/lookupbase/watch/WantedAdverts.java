package dev.earshot.lookupbase.watch;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.channel.MessageType;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.watch.AdvertTable.StoredAdvert;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.Backoff;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The versions of adverts that neighbours have and this node lacks. It asks their holders in turn.
 */
final class WantedAdverts {
  private static final Backoff RETRY =
      new Backoff(MILLISECONDS.toNanos(300), AdvertTable.KEEP_ABSENT_NANOS);
  private static final int MANY = 4;
  private static final int ANSWER_ROUNDS = 32;

  final class Wanted {
    final Set<Link> holders = new HashSet<>();

    private final long token;
    private final long version;
    private final long since = context.nanos();
    private final ArrayDeque<Link> unasked = new ArrayDeque<>(4);
    private final Alarm alarm = new Alarm(context, this::askNext);
    private final int firstNeighborhood;
    private @Nullable Link first;
    private int tries;
    private boolean isOver;

    private Wanted(long token, long version, Link first, int neighborhood) {
      this.token = token;
      this.version = version;
      this.first = first;
      this.firstNeighborhood = neighborhood;
    }

    /** Returns the first to announce it, if that one can be left to tell this node's neighbours. */
    @Nullable Link delegate() {
      return firstNeighborhood == channels.neighborhood() ? first : null;
    }

    /** A request that still waits for its turn is dropped too, as it is not when a wish expires. */
    private void end() {
      alarm.cancel();
      isOver = true;
    }

    private void askNext() {
      Link holder = unasked.poll();
      if (holder != null) {
        channels.send(
            holder, new MessageWriter(MessageType.WANT).int64(token).toBuffer(), () -> !isOver);
        alarm.within(
            context.stretched(RETRY.delayNanos(tries++)) + channels.timeoutNanos(List.of(holder)));
      }
    }
  }

  private final Context context;
  private final Channels channels;
  private final Map<Long, Wanted> wanted = new HashMap<>();

  WantedAdverts(Context context, Channels channels) {
    this.context = context;
    this.channels = channels;
  }

  void add(Link holder, int neighborhood, long token, long version) {
    Wanted want = wanted.get(token);
    if (want == null || want.version < version) {
      if (want != null) {
        want.end();
      } else if (wanted.size() >= 2 * Limits.NODES) {
        return;
      }
      want = new Wanted(token, version, holder, neighborhood);
      wanted.put(token, want);
    }
    if (want.version == version && !want.unasked.contains(holder)) {
      // A holder that says so again is asked again: a reset channel may have lost the WANT.
      want.holders.add(holder);
      want.unasked.add(holder);
      if (!want.alarm.isSet()) {
        want.askNext();
      }
    }
  }

  /** Stops asking for what has come, and returns the wish if it was for this very version. */
  @Nullable Wanted onArrived(StoredAdvert stored) {
    Wanted want = wanted.get(stored.token());
    if (want == null || want.version > stored.version) {
      return null;
    }
    wanted.remove(stored.token());
    want.end();
    return want.version == stored.version ? want : null;
  }

  /** The version of a forged one is not waited for, or it would hide the true ones below it. */
  void onForged(StoredAdvert stored) {
    Wanted want = wanted.get(stored.token());
    if (want != null && want.version == stored.version) {
      wanted.remove(stored.token());
    }
  }

  /** Tells whether several have been asked for so recently that their answers may still come. */
  boolean areManyOnTheWay() {
    long recent = ANSWER_ROUNDS * context.roundNanos();
    return wanted.values().stream().filter(w -> context.nanos() - w.since < recent).count() >= MANY;
  }

  void delegateNothing() {
    wanted.values().forEach(want -> want.first = null);
  }

  /** Tells whether the lost link was the last way to some version. */
  boolean wasLastHolder(Link link) {
    return wanted.values().stream()
        .anyMatch(w -> w.holders.contains(link) && w.holders.stream().noneMatch(Link::isUp));
  }

  void removeExpired() {
    wanted
        .values()
        .removeIf(
            w ->
                !w.alarm.isSet()
                    && context.nanos() - w.since
                        > context.stretched(AdvertTable.KEEP_ABSENT_NANOS));
  }
}
