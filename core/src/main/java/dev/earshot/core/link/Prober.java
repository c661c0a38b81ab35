package dev.earshot.core.link;

import dev.earshot.core.io.Envelope;
import dev.earshot.core.link.ProbeState.Goal;
import dev.earshot.core.schedule.Lane;
import dev.earshot.core.schedule.Scheduler;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.ShortRun;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Asks neighbours to echo a nonce, and echoes theirs. All of it goes by multicast: that is the path
 * which protocols depend on, and one datagram serves many neighbours. Frames are made in the node's
 * turn, so a full channel gets fewer and larger ones.
 *
 * <pre>
 * challenge, probe: (short run 4 | nonce 4)*      a challenge also asks for the introduction
 * echo:             revocations 1 | (short run 4 | nonce 4)*
 * </pre>
 */
final class Prober {
  private static final int ENTRY_BYTES = 8;

  /**
   * With this many probes overheard, ours is skipped: the answer is multicast, so we hear it too.
   */
  private static final int OVERHEARD_PROBES_TO_SKIP = 2;

  /** The nonces that one question may use. Later tries repeat the last. */
  private static final int MAX_NONCES = 256;

  private final ProtocolThread loop;
  private final Scheduler scheduler;
  private final LinkTiming timing;
  private final FirstContact firstContact;
  private final Revocations revocations;
  private final Supplier<Introduction> introduction;
  private final Consumer<Neighbor> onNoAnswer;
  private final SendAlarm sendTimer;
  private final Alarm dueTimer;
  private final Set<Neighbor> asking = new LinkedHashSet<>();

  /** The same, for overheard probes. Of two runs with one short run it has only the later. */
  private final Map<Integer, Neighbor> askingByShortRun = new HashMap<>();

  private final Map<Neighbor, Integer> owedEchoes = new LinkedHashMap<>();
  private boolean owesIntroduction;

  Prober(
      ProtocolThread loop,
      Scheduler scheduler,
      LinkTiming timing,
      FirstContact firstContact,
      Revocations revocations,
      Supplier<Introduction> introduction,
      Consumer<Neighbor> onNoAnswer) {
    this.loop = loop;
    this.scheduler = scheduler;
    this.timing = timing;
    this.firstContact = firstContact;
    this.revocations = revocations;
    this.introduction = introduction;
    this.onNoAnswer = onNoAnswer;
    sendTimer =
        new SendAlarm(loop, task -> scheduler.whenSendable(null, Lane.LINK, task), this::sendDue);
    dueTimer = new Alarm(loop, this::checkDue);
  }

  /** Begins to ask a neighbour after the delay, or renews its tries. */
  void ask(Neighbor neighbor, Goal goal, int tries, long delayNanos) {
    ProbeState probe = neighbor.probe;
    if (probe.goal == Goal.NONE) {
      renew(probe);
    }
    probe.goal = goal;
    probe.triesLeft = tries;
    if (asking.add(neighbor)) {
      askingByShortRun.put(ShortRun.of(neighbor.run()), neighbor);
      probe.nextTryAt = loop.nanos();
      if (goal == Goal.ECHO) {
        sendTimer.within(delayNanos);
      } else {
        dueTimer.within(delayNanos);
      }
    }
  }

  /** Forgets all nonces, by which a listener could tie this node's next run to its last. */
  void beginRun(Collection<Neighbor> neighbors) {
    owedEchoes.clear();
    neighbors.forEach(neighbor -> renew(neighbor.probe));
  }

  private void renew(ProbeState probe) {
    probe.firstNonce = loop.random().nextInt();
    probe.triesMade = 0;
    probe.overheardProbes = 0;
    probe.echoed = false;
  }

  void stopAsking(Neighbor neighbor) {
    neighbor.probe.goal = Goal.NONE;
    forget(neighbor);
  }

  boolean isAsking() {
    return !asking.isEmpty();
  }

  boolean isAsking(Neighbor neighbor) {
    return asking.contains(neighbor);
  }

  private void forget(Neighbor neighbor) {
    asking.remove(neighbor);
    askingByShortRun.remove(ShortRun.of(neighbor.run()), neighbor);
  }

  /** Reads a challenge or a probe, and tells whether it asks this node. */
  boolean onQuestion(Neighbor from, int type, ByteBuffer frame, int self) {
    boolean asked = false;
    while (frame.hasRemaining()) {
      int target = frame.getInt();
      int nonce = frame.getInt();
      if (target == self
          && !from.isRefused()
          && from.probe.echoLimit.delayNanos(loop.nanos()) == 0) {
        from.probe.echoLimit.sent(1, loop.nanos());
        asked = true;
        owedEchoes.put(from, nonce);
        owesIntroduction |= type == Envelope.CHALLENGE;
        from.probe.wasAnswered = true;
        sendTimer.within(firstContact.echoDelayNanos(from));
      } else if (type == Envelope.PROBE && !asking.isEmpty()) {
        Neighbor probed = askingByShortRun.get(target);
        if (probed != null && ++probed.probe.overheardProbes == OVERHEARD_PROBES_TO_SKIP) {
          dueTimer.within(probed.probe.nextTryAt - loop.nanos());
        }
      }
    }
    return asked;
  }

  /** Reads an echo, and tells whether it answers the open question. */
  boolean onEcho(Neighbor from, ByteBuffer frame, int self) {
    int count = frame.get() & 0xff;
    ProbeState probe = from.probe;
    while (probe.goal != Goal.NONE && frame.hasRemaining()) {
      boolean forThisNode = frame.getInt() == self;
      int answered = frame.getInt() - probe.firstNonce;
      if (forThisNode && answered >= 0 && answered < Math.min(probe.triesMade, MAX_NONCES)) {
        if (probe.triesMade <= MAX_NONCES) {
          long step = (probe.lastTryAt - probe.firstTryAt) / Math.max(1, probe.triesMade - 1);
          long roundTrip = Math.max(0, loop.nanos() - probe.firstTryAt - answered * step);
          if (!timing.facts().isSlow()) { // There an echo waits for a turn, and an ack does not.
            from.rtt.add(roundTrip);
          }
          from.multicastRtt.add(Math.max(0, roundTrip - scheduler.channel().roundNanos()));
        }
        probe.echoed = true;
        revocations.onEcho(from, count);
        return true;
      }
    }
    return false;
  }

  /** Deals with the tries that need no turn, and asks for a turn if others are due. */
  private void checkDue() {
    long now = loop.nanos();

    long nextDue = Long.MAX_VALUE;
    for (Neighbor neighbor : List.copyOf(asking)) {
      ProbeState probe = neighbor.probe;
      if (probe.nextTryAt - now <= 0 && probe.triesLeft == 0) {
        forget(neighbor);
        onNoAnswer.accept(neighbor);
        continue;
      }
      if (probe.nextTryAt - now <= 0 && isNeedless(probe)) {

        countTry(neighbor, now);
      }
      if (probe.nextTryAt - now <= 0) {
        sendTimer.within(0);
      } else {
        nextDue = Math.min(nextDue, probe.nextTryAt - now);
      }
    }
    if (nextDue != Long.MAX_VALUE) {
      dueTimer.within(nextDue);
    }
  }

  private void sendDue() {
    if (owesIntroduction) {
      scheduler.send(null, Lane.LINK, Envelope.INTRODUCTION, introduction.get().encode());
      owesIntroduction = false;
    }
    List<Long> echoes = new ArrayList<>();
    owedEchoes.forEach((neighbor, nonce) -> echoes.add(entry(neighbor, nonce)));
    owedEchoes.clear();
    send(Envelope.ECHO, echoes);
    askThoseDue();
  }

  /** Those that are nearly due go too, so that the tries for many neighbours share datagrams. */
  private void askThoseDue() {
    long now = loop.nanos();
    long nextDue = Long.MAX_VALUE;
    List<Long> challenges = new ArrayList<>();
    List<Long> probes = new ArrayList<>();
    for (Neighbor neighbor : asking) {
      ProbeState probe = neighbor.probe;
      if (probe.triesLeft > 0
          && probe.nextTryAt - now <= spacingNanos(neighbor) / 4
          && !isNeedless(probe)) {
        int nonce = probe.firstNonce + Math.min(probe.triesMade, MAX_NONCES - 1);
        (neighbor.link() == null ? challenges : probes).add(entry(neighbor, nonce));
        probe.firstTryAt = probe.triesMade++ == 0 ? now : probe.firstTryAt;
        probe.lastTryAt = now;

        countTry(neighbor, now);
      }
      nextDue = Math.min(nextDue, probe.nextTryAt - now);
    }
    if (!asking.isEmpty()) {
      dueTimer.within(nextDue);
    }
    send(Envelope.CHALLENGE, challenges);
    send(Envelope.PROBE, probes);
  }

  private static boolean isNeedless(ProbeState probe) {
    return probe.goal == Goal.SIGN_OF_LIFE && probe.overheardProbes >= OVERHEARD_PROBES_TO_SKIP;
  }

  private void countTry(Neighbor neighbor, long now) {
    ProbeState probe = neighbor.probe;
    long spacing = spacingNanos(neighbor);
    long wait = spacing * 7 / 8 + loop.random().nextLong(spacing / 4);
    if (--probe.triesLeft == 0 && neighbor.link() != null) {
      wait = Math.max(wait, neighbor.rtt.timeoutNanos());
    }
    probe.nextTryAt = now + wait;
    probe.overheardProbes = 0;
  }

  private long spacingNanos(Neighbor neighbor) {
    long round = scheduler.channel().roundNanos();
    return neighbor.probe.goal == Goal.ECHO
        ? timing.echoSpacingNanos(round, neighbor.probe.triesMade)
        : timing.probeSpacingNanos(scheduler.channel().fullAirtimeNanos(), round);
  }

  private void send(int type, List<Long> entries) {
    int perFrame = (scheduler.maxFrame() - 1) / ENTRY_BYTES;
    for (int from = 0; from < entries.size(); from += perFrame) {
      FrameWriter frame = new FrameWriter();
      if (type == Envelope.ECHO) {
        frame.int8(revocations.count());
      }
      entries.subList(from, Math.min(entries.size(), from + perFrame)).forEach(frame::int64);
      scheduler.send(null, Lane.LINK, type, frame.toBuffer());
    }
  }

  private static long entry(Neighbor neighbor, int nonce) {
    return (long) ShortRun.of(neighbor.run()) << Integer.SIZE | Integer.toUnsignedLong(nonce);
  }
}
