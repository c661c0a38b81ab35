package dev.earshot.toolkit.mesh;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.time.SendAlarm;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntConsumer;

/**
 * This node's distance from the root of one flood, by distributed Bellman-Ford.
 *
 * <p>On a shared channel the first copy of a flood has often come a long way round. So a node
 * announces its distance again when that has fallen, and a few times while a neighbour claims one
 * that is two or more above it. Where the flood took the shortest ways, nothing more is sent.
 */
public final class Gradient {
  private static final int MAX_REPEATS = 3;
  private static final long JITTER_NANOS = MILLISECONDS.toNanos(4);
  private static final long PAUSE_NANOS = MILLISECONDS.toNanos(15);
  private static final int PAUSE_ROUNDS = 2;

  private final Context context;
  private final IntConsumer announce;
  private final SendAlarm alarm;
  private final Map<Link, Integer> claims = new HashMap<>();
  private int hops;
  private int announced;
  private int repeats;
  private int reach;

  /** Takes the distance that the flood has shown and passed on, and what multicasts another. */
  public Gradient(Context context, int hops, IntConsumer announce) {
    this.context = context;
    this.hops = hops;
    this.announce = announce;
    announced = hops;
    alarm = new SendAlarm(context, Priority.NORMAL, this::onTurn);
  }

  /** Has the announcements be the flood. Those below the reach are repeated for the unheard. */
  public void flood(int reach) {
    this.reach = reach;
    announced = Integer.MAX_VALUE;
    announceSoon();
  }

  public int hops() {
    return hops;
  }

  /** Takes a neighbour's distance, and tells whether this node's has fallen. */
  public boolean onHeard(Link from, int theirs) {
    claims.merge(from, theirs, Math::min);
    if (theirs + 1 < hops) {
      hops = theirs + 1;
      repeats = 0;
      announceSoon();
      return true;
    }
    if (theirs > hops + 1 && !alarm.isSet()) {
      announceSoon();
    }
    return false;
  }

  /** Returns about the longest that a shorter distance takes over one link, with one repeat. */
  public static long hopNanos(Context context) {
    return 2 * pauseNanos(context);
  }

  private static long pauseNanos(Context context) {
    return PAUSE_NANOS + PAUSE_ROUNDS * context.roundNanos();
  }

  private void announceSoon() {
    alarm.within(context.random().nextLong(JITTER_NANOS));
  }

  private void onTurn() {
    if (hops < announced || (repeats < MAX_REPEATS && isAnyoneBehind())) {
      announced = hops;
      announce.accept(hops);
      Backoff pause = new Backoff(pauseNanos(context), Long.MAX_VALUE / 2);
      alarm.within(pause.jitteredNanos(repeats++, context.random()));
    }
  }

  private boolean isAnyoneBehind() {
    int ifUnheard = hops < reach ? Integer.MAX_VALUE : 0;
    return context.links().stream()
        .anyMatch(link -> link.revision() > 0 && claims.getOrDefault(link, ifUnheard) > hops + 1);
  }
}
