package dev.earshot.route;

import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.wire.ShortRun;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Floods seeks, which lay a trail back to their origin. A target answers along that trail, and so
 * lays one to itself. The first attempt stays near; later ones go everywhere, and try harder.
 */
final class Discovery {
  private static final int NEAR_HOPS = 3;
  private static final int SEEK_HEADER = 1 + Long.BYTES + Trail.BYTES + 2;
  private static final long FLOOD_SPACING = MILLISECONDS.toNanos(50);
  private static final long JITTER_PER_NEIGHBOR = MILLISECONDS.toNanos(1);
  private static final long MIN_JITTER = MILLISECONDS.toNanos(4);
  private static final long MAX_JITTER = MILLISECONDS.toNanos(100);
  private static final long MEMORY = SECONDS.toNanos(30);
  private static final int MAX_SEEN = 16_384;

  /** A node that has heard this many copies adds little by sending its own. */
  private static final int ENOUGH_COPIES = 4;

  /** The most silent neighbours that are handed a seek by acknowledged unicast. */
  private static final int MAX_HANDED = 3;

  /** A seek that this node is about to pass on, or has just passed on. */
  private static final class Seek {
    final long origin;
    final int attempt;
    final List<Long> targets;
    final Set<Link> heard = new HashSet<>();
    Trail trail;
    int hopsLeft;

    Seek(long origin, Trail trail, int hopsLeft, int attempt, List<Long> targets) {
      this.origin = origin;
      this.trail = trail;
      this.hopsLeft = hopsLeft;
      this.attempt = attempt;
      this.targets = targets;
    }

    long key() {
      return Hashes.of(origin, Hashes.of(trail.run(), trail.serial()));
    }

    ByteBuffer toFrame() {
      FrameWriter out = trail.write(new FrameWriter(Packet.SEEK).int64(origin));
out.int8(hopsLeft).int8(attempt);
targets.forEach(out::int64);
return out.toBuffer();
    }
  }

  private final Context context;
  private final Router router;
  private final Alarm alarm;
  private final Counter begun;
  private final Counter passedOn;
private final Counter overflows;
  
  private final Map<Long, Integer> attemptByTarget = new LinkedHashMap<>();
  private final Map<Long, Seek> active = new HashMap<>();
  private final BoundedMap<Long, Boolean> seen;
  private int serial;
  private long nextFloodAt;

  Discovery(Context context, Router router) {
    this.context = context;
    this.router = router;
    alarm = new Alarm(context, this::flood);
    begun = context.counter("reactive.seeks", "role", "origin");
    passedOn = context.counter("reactive.seeks", "role", "relay");
    overflows = context.counter("reactive.dropped", "reason", "too-many-seeks");
seen = new BoundedMap<>(MAX_SEEN, MEMORY, context::nanos);

    nextFloodAt = context.nanos();
  }

  /** Seeks a node soon, in one flood with the others that are sought. Attempts count from 0. */
  void seek(long target, int attempt) {
    attemptByTarget.put(target, Math.min(attempt, Byte.MAX_VALUE));
    alarm.within(nextFloodAt - context.nanos());
  }

  void onSeek(Link from, ByteBuffer frame) {
    Seek copy = read(from, frame);
    router.learn(copy.origin, from, copy.trail);
    Seek known = active.get(copy.key());
    if (known != null) {
      known.heard.add(from);
      known.hopsLeft = Math.max(known.hopsLeft, copy.hopsLeft);
      known.trail = copy.trail.beats(known.trail) ? copy.trail : known.trail;
    } else if (copy.origin != router.self && seen.get(copy.key()) == null) {
      if (active.size() >= MAX_SEEN) {
overflows.increment();
        return;
      }
      seen.put(copy.key(), true);
      active.put(copy.key(), copy);
      copy.heard.add(from);
      context.after(context.random().nextLong(jitter()), () -> answerAndPassOn(copy));
    }
  }

  void trim() {
    seen.removeExpired();
  }

  private Seek read(Link from, ByteBuffer frame) {
    long origin = frame.getLong();
    Trail trail = Trail.read(frame).over(from);
    int hopsLeft = Wire.getByte(frame) - 1;
    int attempt = Wire.getByte(frame);
    List<Long> targets = new ArrayList<>(1);
    do {
      targets.add(frame.getLong());
    } while (frame.hasRemaining());
    Wire.require(targets.size() <= maxTargets(), "too many targets");
    return new Seek(origin, trail, hopsLeft, attempt, targets);
  }

  private int maxTargets() {
    return (context.maxFrame() - Packet.HOP_HEADER - SEEK_HEADER) / Long.BYTES;
  }

  private void flood() {
    List<Long> targets = new ArrayList<>();
    int attempt = 0;
    Iterator<Map.Entry<Long, Integer>> wanted = attemptByTarget.entrySet().iterator();
    while (wanted.hasNext() && targets.size() < maxTargets()) {
      Map.Entry<Long, Integer> next = wanted.next();
      targets.add(next.getKey());
      attempt = Math.max(attempt, next.getValue());
      wanted.remove();
    }
    int reach = attempt == 0 ? NEAR_HOPS : Packet.MAX_HOPS;
    Seek seek = new Seek(router.self, newTrail(), reach, attempt, targets);
    active.put(seek.key(), seek);
    begun.increment();
    passOn(seek);
    nextFloodAt = context.nanos() + FLOOD_SPACING;
    if (wanted.hasNext()) {
      alarm.within(FLOOD_SPACING);
    }
  }

  private void answerAndPassOn(Seek seek) {
    if (seek.targets.remove((Long) router.self)) {
      router.send(newTrail().write(router.begin(Packet.FOUND, seek.origin)));
    }
    int heard = seek.heard.size();
    boolean needed =
        heard < ENOUGH_COPIES * Math.max(1, seek.attempt)
            || seek.targets.stream().anyMatch(router::isNeighbor);
    if (needed && seek.hopsLeft > 0 && !seek.targets.isEmpty()) {
      passedOn.increment();
      passOn(seek);
    } else {
      active.remove(seek.key());
    }
  }

  private void passOn(Seek seek) {
    context.multicast(seek.toFrame(), Priority.NORMAL);
    context.after(2 * jitter(), () -> handToTheSilent(seek));
  }

  /**
   * A neighbour that was not heard to pass the seek on may have missed it. That matters where it
   * has few others to hear it from, and anywhere once a whole flood has failed.
   */
  private void handToTheSilent(Seek seek) {
    active.remove(seek.key());
    List<Link> links = context.links();
    if (seek.attempt > 1 || links.size() <= MAX_HANDED + 1) {
      List<Link> silent = new ArrayList<>(links);
      silent.removeIf(link -> seek.heard.contains(link) || router.hops.isStalled(link));
      for (int i = 0; i < MAX_HANDED && !silent.isEmpty(); i++) {
        Link link = silent.remove(context.random().nextInt(silent.size()));
        router.hops.send(link, seek.toFrame(), false);
      }
    }
  }

  private Trail newTrail() {
    return new Trail(ShortRun.of(context.self().run()), ++serial, 0);
  }

  private long jitter() {
    return Math.min(MAX_JITTER, MIN_JITTER + JITTER_PER_NEIGHBOR * context.links().size());
  }
}
