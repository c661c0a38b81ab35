package dev.earshot.neighbors;

import dev.earshot.Encounter;
import dev.earshot.Neighbors;
import dev.earshot.Neighbors.Basis;
import dev.earshot.spi.Context;
import dev.earshot.spi.NeighborProtocol;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** What the providers have in common: a clock, and a timeline that answers for them. */
public abstract class NeighborDetector implements NeighborProtocol {
  protected final Context context;
  protected final NodeClock clock;
  protected final Timeline timeline;

  protected NeighborDetector(Context context, Duration history, long lookAhead, Basis pastBasis) {
    this.context = context;
    this.clock = new NodeClock(context);
    this.timeline = new Timeline(context, clock, history, lookAhead, pastBasis);
  }

  @Override
  public final Neighbors neighborsAt(Instant time) {
    return answerFor(clock.epoch().toNode(time));
  }

  /** Returns the answer for a node time. Any thread may call it. */
  protected Neighbors answerFor(long time) {
    return timeline.neighborsAt(time);
  }

  @Override
  public final List<Encounter> encounters(Instant from, Instant to) {
    return timeline.encounters(from, to);
  }

  @Override
  public void onClose() {
    timeline.close();
  }
}
