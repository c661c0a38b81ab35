package dev.earshot.core.role;

import dev.earshot.EarshotException.Reason;
import dev.earshot.core.io.Envelope;
import dev.earshot.core.link.LinkSensor;
import dev.earshot.core.link.LinkTiming;
import dev.earshot.core.link.LocalRun;
import dev.earshot.core.link.Neighbor;
import dev.earshot.core.link.PeerLink;
import dev.earshot.core.schedule.Lane;
import dev.earshot.core.schedule.Scheduler;
import dev.earshot.core.schedule.Scheduler.Activity;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Link;
import dev.earshot.spi.Reply;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.FrameWriter;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Takes this node into a sleep and out of it. It repeats its notice until the neighbours have been
 * heard to pass it on. From then until it wakes it sends nothing and reads nothing.
 */
public final class OwnSleep {
  public static final Duration LONGEST = Duration.ofHours(24);

  private static final int MAX_TRIES = 6;

  private enum State {
    AWAKE,
    ANNOUNCING,
    SILENT
  }

  private final ProtocolThread loop;
  private final LocalRun self;
  private final Scheduler scheduler;
  private final LinkTiming timing;
  private final LinkSensor links;
  private final RoleListener listener;
  private final SendAlarm announcement;
  private final SendAlarm correction;
  private final Alarm answerTimer;
  private final Alarm wakeTimer;
  private final Set<Neighbor> answered = new HashSet<>();
  private State state = State.AWAKE;
  private @Nullable Reply<Void> silent;
  private @Nullable SleepNotice staleSleep;
  private int serial;
  private int tries;
  private long until;
  private long silentSince;

  OwnSleep(
      ProtocolThread loop,
      LocalRun self,
      Scheduler scheduler,
      LinkTiming timing,
      LinkSensor links,
      RoleListener listener) {
    this.loop = loop;
    this.self = self;
    this.scheduler = scheduler;
    this.timing = timing;
    this.links = links;
    this.listener = listener;
    announcement =
        new SendAlarm(loop, task -> scheduler.whenSendable(null, Lane.LINK, task), this::announce);
    correction =
        new SendAlarm(
            loop, task -> scheduler.whenSendable(null, Lane.LINK, task), this::endStaleSleep);
    answerTimer = new Alarm(loop, this::onNoAnswer);
    wakeTimer = new Alarm(loop, this::wake);
    until = loop.nanos();
  }

  public boolean isAsleep() {
    return state != State.AWAKE;
  }

  public boolean isSilent() {
    return state == State.SILENT;
  }

  /** Begins a sleep, in the place of any other. The reply completes once the node is silent. */
  public void sleep(Duration time, Reply<Void> reply) {
    boolean wasAwake = !isAsleep();
    leaveState();
    state = State.ANNOUNCING;
    silent = reply;
    serial = (serial | 1) + 1;
    tries = 0;
    until = loop.nanos() + time.toNanos();
    scheduler.dropBeacon();
    scheduler.setActivity(Activity.LINK_ONLY);
    announcement.within(0);
    wakeTimer.within(time.toNanos());
    if (wasAwake) {
      listener.onOwnSleep(true);
    }
  }

  public void wake() {
    if (isAsleep()) {
      leaveState();
      state = State.AWAKE;
      scheduler.setActivity(Activity.ALL);
      if (until - loop.nanos() > 0) {
        tellAwake();
      }
      listener.onOwnSleep(false);
    }
  }

  /** Takes a neighbour's copy of a notice about this node. */
  void onCopy(Neighbor from, SleepNotice copy) {
    if (state == State.ANNOUNCING && copy.serial() == serial) {
      answered.add(from);
      if (isHeard()) {
        fallSilent();
      }
    } else if (state == State.AWAKE && copy.until() - loop.nanos() > timing.intervalNanos()) {
      serial = Math.max(serial, copy.serial());
      tellAwake();
    }
  }

  /** Ends the sleep of a run that this one has replaced, for which messages would go on waiting. */
  void onSleepOfOtherRun(SleepNotice notice) {
    if (notice.isAsleep(loop.nanos())) {
      staleSleep = notice;
      correction.within(0);
    }
  }

  private void endStaleSleep() {
    if (staleSleep != null) {
      send(staleSleep.ended(loop.nanos()));
      staleSleep = null;
    }
  }

  private void leaveState() {
    if (state == State.SILENT) {
      links.onOwnWake(loop.nanos() - silentSince);
    }
    if (silent != null) {
      silent.fail(
          Reason.OTHER, "The sleep ended, or was replaced, before the neighbours knew of it.");
      silent = null;
    }
    announcement.cancel();
    answerTimer.cancel();
    wakeTimer.cancel();
    answered.clear();
  }

  private void tellAwake() {
    serial |= 1;
    until = loop.nanos();
    send();
  }

  private void announce() {
    send();
    long first =
        timing.intervalNanos() / 50
            + 2 * scheduler.roundNanos()
            + listeners().stream().mapToLong(Link::multicastTimeoutNanos).max().orElse(0);
    answerTimer.within(isHeard() ? 0 : new Backoff(first, 4 * first, 1.3).delayNanos(tries++));
  }

  private void onNoAnswer() {
    if (isHeard() || tries >= MAX_TRIES) {
      fallSilent();
    } else {
      announcement.within(0);
    }
  }

  /** In a crowd only a few pass the notice on, and the rest hear it from those. */
  private boolean isHeard() {
    return answered.size() >= Math.min(listeners().size(), Sleepers.ENOUGH_COPIES);
  }

  private List<PeerLink> listeners() {
    return links.neighbors().stream()
        .map(Neighbor::link)
        .filter(Objects::nonNull)
        .filter(link -> link.revision() > 0 && !link.isAsleep())
        .toList();
  }

  private void fallSilent() {
    state = State.SILENT;
    silentSince = loop.nanos();
    announcement.cancel();
    answerTimer.cancel();
    scheduler.setActivity(Activity.NONE);
    links.onOwnSleep();
    if (silent != null) {
      silent.complete(null);
      silent = null;
    }
  }

  private void send() {
    send(new SleepNotice(self.nameToken(), self.run(), serial, until));
  }

  private void send(SleepNotice notice) {
    scheduler.send(
        null, Lane.LINK, Envelope.SLEEP, notice.write(new FrameWriter(), loop.nanos()).toBuffer());
  }
}
