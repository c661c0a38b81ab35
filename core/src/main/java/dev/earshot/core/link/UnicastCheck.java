package dev.earshot.core.link;

import dev.earshot.Subscription;
import dev.earshot.core.io.Addressee;
import dev.earshot.core.io.Envelope;
import dev.earshot.core.schedule.Lane;
import dev.earshot.core.schedule.Scheduler;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.ShortRun;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to have a probe echoed that went by unicast. The echo comes by multicast, so the
 * result is about this direction alone.
 *
 * <p>Silence proves nothing, so one probe in four goes by multicast, at random, as a control. Loss,
 * load, delay and stalls hit both kinds alike. If unicast works as well as multicast, eight echoes
 * in a row are for controls once in 65,000 checks.
 */
final class UnicastCheck {
  private static final int PROBES_PER_CONTROL = 4;
  private static final int CONTROL_ECHOES_TO_FAIL = 8;

  /** So many probes come before the first control, and make up the whole of a retry. */
  private static final int FIRST_PROBES = 4;

  /** After so many probes without an echo, the neighbour may be gone. */
  private static final int PROBES_BEFORE_BACKOFF = 24;

  /** The neighbour by real unicast, with a send queue apart from its data. */
  private record Direct(Neighbor neighbor) implements Addressee {
    @Override
    public long run() {
      return neighbor.run();
    }

    @Override
    public Object address() {
      return neighbor.address();
    }

    @Override
    public int revision() {
      return neighbor.revision();
    }
  }

  private final ProtocolThread loop;
  private final Scheduler scheduler;
  private final LinkTiming timing;
  private final Neighbor neighbor;
  private final Direct direct;
  private final boolean isRetry;
  private final Runnable onAnswered;
  private final Runnable onUnanswered;
  private final Alarm timer;

  /** That of the unicast probes. The controls have the next one. */
  private final int nonce;

  private @Nullable Subscription turn;
  private int probes;
  private int probesSinceEcho;
  private int controlEchoes;
  private boolean hasSentAll;

  /** A retry needs no controls, since its failure changes nothing. */
  UnicastCheck(
      ProtocolThread loop,
      Scheduler scheduler,
      LinkTiming timing,
      Neighbor neighbor,
      boolean isRetry,
      Runnable onAnswered,
      Runnable onUnanswered) {
    this.loop = loop;
    this.scheduler = scheduler;
    this.timing = timing;
    this.neighbor = neighbor;
    this.isRetry = isRetry;
    this.onAnswered = onAnswered;
    this.onUnanswered = onUnanswered;
    direct = new Direct(neighbor);
    timer = new Alarm(loop, this::onTimer);
    nonce = loop.random().nextInt();
  }

  void start() {
    timer.within(0);
  }

  void stop() {
    timer.cancel();
    if (turn != null) {
      turn.close();
    }
    scheduler.forget(direct);
  }

  void onEcho(ByteBuffer frame, int self) {
    frame.get(); // The count of revocations is the prober's to read.
    while (frame.hasRemaining()) {
      boolean forThisNode = frame.getInt() == self;
      int echoed = frame.getInt();
      if (forThisNode && echoed == nonce) {
        onAnswered.run();
        return;
      }
      if (forThisNode && echoed == nonce + 1) {
        controlEchoes++;
        probesSinceEcho = 0;
      }
    }
  }

  private void onTimer() {
    if (hasSentAll) {
      stop();
      onUnanswered.run();
    } else if (isRetry ? probes == FIRST_PROBES : controlEchoes >= CONTROL_ECHOES_TO_FAIL) {
      hasSentAll = true;
      timer.within(timeoutNanos());
    } else if (neighbor.probe.goal != ProbeState.Goal.NONE) {
      // A neighbour echoes only the latest nonce, and the link itself comes first.
      timer.within(timing.intervalNanos() / 8);
    } else {
      boolean isControl = probes >= FIRST_PROBES && loop.random().nextInt(PROBES_PER_CONTROL) == 0;
      // A transport may refuse what it cannot deliver. Such a probe counts as lost.
      scheduler.forget(direct);
      turn =
          scheduler.whenSendable(isControl ? null : direct, Lane.CONTROL, () -> probe(isControl));
    }
  }

  private void probe(boolean isControl) {
    FrameWriter frame =
        new FrameWriter().int32(ShortRun.of(neighbor.run())).int32(isControl ? nonce + 1 : nonce);
    scheduler.send(isControl ? null : direct, Lane.CONTROL, Envelope.PROBE, frame.toBuffer());
    probesSinceEcho++;
    timer.within(probes++ == 0 ? timeoutNanos() : spacingNanos());
  }

  private long spacingNanos() {
    long least = Math.max(timing.probeSpacingNanos() / 2, scheduler.channel().roundNanos());
    return new Backoff(least, Math.max(least, timing.intervalNanos()), 1.1)
        .delayNanos(Math.max(0, probesSinceEcho - PROBES_BEFORE_BACKOFF));
  }

  private long timeoutNanos() {
    return Math.max(timing.probeSpacingNanos(), neighbor.multicastRtt.timeoutNanos())
        + 2 * scheduler.channel().roundNanos();
  }
}
