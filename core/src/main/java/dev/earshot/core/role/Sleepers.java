package dev.earshot.core.role;

import dev.earshot.core.io.Envelope;
import dev.earshot.core.link.LinkTiming;
import dev.earshot.core.schedule.Lane;
import dev.earshot.core.schedule.Scheduler;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Hashes;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.FrameWriter;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;

/**
 * The other nodes that sleep. A notice is flooded once, with suppression, and then rides in beacons
 * for those that missed it. The copies also show the sleeper that it was heard.
 */
public final class Sleepers {
  /** A node that has heard this many others pass a notice on keeps still. */
  static final int ENOUGH_COPIES = 3;

  /** Notices of further sleepers are ignored, and those nodes seem to leave. */
  private static final int MAX_SLEEPERS = 1_024;

  private static final int NOTICES_PER_BEACON = 2;

  /** A sleeper stays present for so many beacon intervals more, until presence has it again. */
  private static final int GRACE_INTERVALS = 4;

  private static final class Sleeper {
    SleepNotice notice;

    /** The latest time for which any notice has had it asleep. */
    long latestUntil;

    /** The copies that are still to be heard before passing the notice on is needless. */
    int copiesLeft;

    boolean isAsleep;
    boolean isKeptPresent;

    Sleeper(SleepNotice notice) {
      this.notice = notice;
      latestUntil = notice.until();
    }
  }

  private final ProtocolThread loop;
  private final Scheduler scheduler;
  private final LinkTiming timing;
  private final BooleanSupplier isLeaf;
  private final LongConsumer onChange;
  private final SendAlarm relay;
  private final Alarm expiry;

  /** By run, with those that beacons have named least lately first. */
  private final Map<Long, Sleeper> byRun = new LinkedHashMap<>();

  /** The listener is given each run whose state has changed. */
  Sleepers(
      ProtocolThread loop,
      Scheduler scheduler,
      LinkTiming timing,
      BooleanSupplier isLeaf,
      LongConsumer onChange) {
    this.loop = loop;
    this.scheduler = scheduler;
    this.timing = timing;
    this.isLeaf = isLeaf;
    this.onChange = onChange;
    relay =
        new SendAlarm(loop, task -> scheduler.whenSendable(null, Lane.LINK, task), this::passOn);
    expiry = new Alarm(loop, this::expire);
  }

  /** Returns the name tokens of the nodes that sleep. */
  public Set<Long> asleep() {
    Set<Long> tokens = new HashSet<>();
    byRun.values().stream().filter(s -> s.isAsleep).forEach(s -> tokens.add(s.notice.token()));
    return tokens;
  }

  /** Returns the name and run tokens that count as present, whatever presence says. */
  public Set<Long> keptPresent() {
    Set<Long> tokens = new HashSet<>();
    for (Sleeper sleeper : byRun.values()) {
      if (sleeper.isKeptPresent) {
        tokens.add(sleeper.notice.token());
        tokens.add(Hashes.of(sleeper.notice.token(), sleeper.notice.run()));
      }
    }
    return tokens;
  }

  boolean isAsleep(long run) {
    Sleeper sleeper = byRun.get(run);
    return sleeper != null && sleeper.isAsleep;
  }

  /** Takes a notice. One from the sleeper itself always holds, and always gets its answer. */
  void onNotice(SleepNotice notice, boolean isFromSleeper) {
    Sleeper known = byRun.get(notice.run());
    if (known == null) {
      if (notice.isAsleep(loop.nanos()) && byRun.size() < MAX_SLEEPERS) {
        Sleeper added = new Sleeper(notice);
        byRun.put(notice.run(), added);
        take(added, notice, isFromSleeper);
      }
    } else if (isFromSleeper || notice.serial() > known.notice.serial()) {
      take(known, notice, isFromSleeper);
    } else if (notice.serial() == known.notice.serial()) {
      known.copiesLeft--;
    } else if (!isLeaf.getAsBoolean()) {
      passOnSoon(known);
    }
  }

  /** Ends a sleep that this node knows to be over. */
  void onAwake(long run) {
    Sleeper sleeper = byRun.get(run);
    if (sleeper != null && sleeper.isAsleep) {
      SleepNotice ended = sleeper.notice.ended(loop.nanos());
      // The others' timers end a sleep that is about to end anyway.
      if (sleeper.notice.until() - loop.nanos() > timing.intervalNanos() / 4) {
        take(sleeper, ended, false);
      } else {
        sleeper.notice =
            new SleepNotice(ended.token(), run, sleeper.notice.serial(), ended.until());
        update(sleeper);
      }
    }
  }

  /** Ends the sleep of the earlier runs of a node that has restarted. */
  void onRun(long token, long run) {
    for (Sleeper sleeper : List.copyOf(byRun.values())) {
      if (sleeper.notice.token() == token && sleeper.notice.run() != run) {
        onAwake(sleeper.notice.run());
      }
    }
  }

  /** Names a few sleepers in the beacon that is about to go out. */
  void writeBeacon() {
    if (!byRun.isEmpty() && !isLeaf.getAsBoolean()) {
      List<Sleeper> named =
          byRun.values().stream().filter(s -> s.isAsleep).limit(NOTICES_PER_BEACON).toList();
      for (Sleeper sleeper : named) {
        byRun.remove(sleeper.notice.run());
        byRun.put(sleeper.notice.run(), sleeper);
      }
      send(Lane.BEACON, named);
    }
  }

  private void take(Sleeper sleeper, SleepNotice notice, boolean isFromSleeper) {
    sleeper.notice = notice;
    if (notice.until() - sleeper.latestUntil > 0) {
      sleeper.latestUntil = notice.until();
    }
    if (isFromSleeper || !isLeaf.getAsBoolean()) {
      passOnSoon(sleeper);
    }
    update(sleeper);
  }

  private void passOnSoon(Sleeper sleeper) {
    sleeper.copiesLeft = ENOUGH_COPIES;
    if (!relay.isSet()) {
      relay.within(loop.random().nextLong(timing.intervalNanos() / 100));
    }
  }

  private void passOn() {
    List<Sleeper> due =
        byRun.values().stream()
            .filter(sleeper -> sleeper.copiesLeft > 0)
            .limit(scheduler.maxFrame() / SleepNotice.MAX_BYTES)
            .toList();
    due.forEach(sleeper -> sleeper.copiesLeft = 0);
    send(Lane.LINK, due);
    if (byRun.values().stream().anyMatch(sleeper -> sleeper.copiesLeft > 0)) {
      relay.within(0);
    }
  }

  private void send(Lane lane, List<Sleeper> sleepers) {
    if (!sleepers.isEmpty()) {
      FrameWriter frame = new FrameWriter();
      sleepers.forEach(sleeper -> sleeper.notice.write(frame, loop.nanos()));
      scheduler.send(null, lane, Envelope.SLEEP, frame.toBuffer());
    }
  }

  private void expire() {
    List.copyOf(byRun.values()).forEach(this::update);
  }

  /**
   * A sleeper that woke early is remembered, so that a stale notice cannot put it back to sleep.
   */
  private void update(Sleeper sleeper) {
    long now = loop.nanos();
    long grace = GRACE_INTERVALS * timing.intervalNanos();
    long asleepFor = sleeper.notice.until() - now;
    long keptFor = asleepFor + grace;
    long rememberedFor = sleeper.latestUntil + grace - now;
    boolean changed = sleeper.isAsleep != (asleepFor > 0) || sleeper.isKeptPresent != (keptFor > 0);
    sleeper.isAsleep = asleepFor > 0;
    sleeper.isKeptPresent = keptFor > 0;
    if (rememberedFor > 0) {
      expiry.within(asleepFor > 0 ? asleepFor : keptFor > 0 ? keptFor : rememberedFor);
    } else {
      byRun.remove(sleeper.notice.run());
    }
    if (changed) {
      onChange.accept(sleeper.notice.run());
    }
  }
}
