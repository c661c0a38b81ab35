package dev.earshot.core.link;

import dev.earshot.core.io.Envelope;
import dev.earshot.core.io.Outbox;
import dev.earshot.core.link.ProbeState.Goal;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.ShortRun;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Asks neighbours to echo a nonce, and echoes theirs. All of it goes by multicast: that is the path
 * which protocols depend on, and one datagram serves many neighbours.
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
  private static final int OVERHEARD_PROBES_TO_SKIP = 3;

  /** Then the node probes anyway, in case only its own link is at fault. */
  private static final int MAX_SKIPS_IN_A_ROW = 3;

  private final ProtocolThread loop;
  private final Outbox outbox;
  private final LinkTiming timing;
  private final Revocations revocations;
  private final Supplier<Introduction> introduction;
  private final Consumer<Neighbor> onNoAnswer;
  private final Alarm sendTimer;
  private final Map<Integer, Neighbor> asking = new LinkedHashMap<>();
  private final Map<Neighbor, Integer> owedEchoes = new LinkedHashMap<>();
  private boolean owesIntroduction;

  Prober(
      ProtocolThread loop,
      Outbox outbox,
      LinkTiming timing,
      Revocations revocations,
      Supplier<Introduction> introduction,
      Consumer<Neighbor> onNoAnswer) {
    this.loop = loop;
    this.outbox = outbox;
    this.timing = timing;
    this.revocations = revocations;
    this.introduction = introduction;
    this.onNoAnswer = onNoAnswer;
    this.sendTimer = new Alarm(loop, this::sendDue);
  }

  /** Begins to ask a neighbour, or renews its tries. The delay grows with the neighbour count. */
  void ask(Neighbor neighbor, Goal goal, int tries, int neighborCount) {
    if (neighbor.probe.goal == Goal.NONE) {
      neighbor.probe.nonce = loop.random().nextInt();
      neighbor.probe.echoed = false;
    }
    neighbor.probe.goal = goal;
    neighbor.probe.triesLeft = tries;
    if (asking.put(ShortRun.of(neighbor.run()), neighbor) == null) {
      neighbor.probe.nextTryAt = loop.nanos();
      long jitter =
          neighbor.link() == null
              ? timing.challengeJitterNanos(neighborCount)
              : timing.answerJitterNanos(neighborCount);
      sendTimer.within(loop.random().nextLong(jitter));
    }
  }

  void stopAsking(Neighbor neighbor) {
    neighbor.probe.goal = Goal.NONE;
    asking.remove(ShortRun.of(neighbor.run()));
  }

  boolean isAsking() {
    return !asking.isEmpty();
  }

  /** Challenges strangers once more, in the beacon that is about to go out. */
  void challengeAgain(List<Neighbor> strangers) {
    send(Envelope.CHALLENGE, strangers.stream().map(n -> entry(n, n.probe.nonce)).toList());
  }

  /** Reads a challenge or a probe, and tells whether it asks this node. */
  boolean onQuestion(Neighbor from, int type, ByteBuffer frame, int self, int neighborCount) {
    boolean asked = false;
    while (frame.hasRemaining()) {
      int target = frame.getInt();
      int nonce = frame.getInt();
      if (target == self && from.probe.echoLimit.delayNanos(loop.nanos()) == 0) {
        from.probe.echoLimit.sent(1, loop.nanos());
        asked = true;
        owedEchoes.put(from, nonce);
        owesIntroduction |= type == Envelope.CHALLENGE;
        from.probe.wasAnswered = true;
        sendSoon(neighborCount);
      } else if (type == Envelope.PROBE && !asking.isEmpty()) {
        Neighbor probed = asking.get(target);
        if (probed != null) {
          probed.probe.overheardProbes++;
        }
      }
    }
    return asked;
  }

  /** Reads an echo, and tells whether it answers the open question. */
  boolean onEcho(Neighbor from, ByteBuffer frame, int self) {
    int count = frame.get() & 0xff;
    while (from.probe.goal != Goal.NONE && frame.hasRemaining()) {
      if (frame.getLong() == entry(self, from.probe.nonce)) {
        from.probe.echoed = true;
        revocations.onEcho(from, count);
        return true;
      }
    }
    return false;
  }

  private void sendSoon(int neighborCount) {
    sendTimer.within(loop.random().nextLong(timing.answerJitterNanos(neighborCount)));
  }

  private void sendDue() {
    if (owesIntroduction) {
      outbox.control(Envelope.INTRODUCTION, introduction.get().encode());
      owesIntroduction = false;
    }
    List<Long> echoes = new ArrayList<>();
    owedEchoes.forEach((neighbor, nonce) -> echoes.add(entry(neighbor, nonce)));
    owedEchoes.clear();
    send(Envelope.ECHO, echoes);
    askThoseDue();
  }

  private void askThoseDue() {
    long now = loop.nanos();
    long spacing = timing.probeSpacingNanos();
    List<Long> challenges = new ArrayList<>();
    List<Long> probes = new ArrayList<>();
    for (Neighbor neighbor : List.copyOf(asking.values())) {
      if (neighbor.probe.nextTryAt - now <= spacing / 4) {
        if (neighbor.probe.triesLeft-- == 0) {
          asking.remove(ShortRun.of(neighbor.run()));
          onNoAnswer.accept(neighbor);
          continue;
        }
        neighbor.probe.nextTryAt = now + spacing * 7 / 8 + loop.random().nextLong(spacing / 4);
        if (!skipsThisTry(neighbor)) {
          (neighbor.link() == null ? challenges : probes)
              .add(entry(neighbor, neighbor.probe.nonce));
        }
      }
      sendTimer.within(neighbor.probe.nextTryAt - now);
    }
    send(Envelope.CHALLENGE, challenges);
    send(Envelope.PROBE, probes);
  }

  private static boolean skipsThisTry(Neighbor neighbor) {
    boolean skip =
        neighbor.probe.goal == Goal.SIGN_OF_LIFE
            && neighbor.probe.overheardProbes >= OVERHEARD_PROBES_TO_SKIP
            && neighbor.probe.skipsInARow < MAX_SKIPS_IN_A_ROW;
    neighbor.probe.skipsInARow = skip ? neighbor.probe.skipsInARow + 1 : 0;
    neighbor.probe.overheardProbes = 0;
    return skip;
  }

  private void send(int type, List<Long> entries) {
    int perFrame = (outbox.maxFrame() - 1) / ENTRY_BYTES;
    for (int from = 0; from < entries.size(); from += perFrame) {
      List<Long> part = entries.subList(from, Math.min(entries.size(), from + perFrame));
      FrameWriter frame = new FrameWriter();
      if (type == Envelope.ECHO) {
        frame.int8(revocations.count());
      }
      part.forEach(frame::int64);
      outbox.control(type, frame.toBuffer());
    }
  }

  private static long entry(Neighbor neighbor, int nonce) {
    return entry(ShortRun.of(neighbor.run()), nonce);
  }

  private static long entry(int shortRun, int nonce) {
    return (long) shortRun << Integer.SIZE | Integer.toUnsignedLong(nonce);
  }
}
