package dev.earshot.phase;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.spi.PresenceProtocol;
import dev.earshot.toolkit.filter.CellBatch;
import dev.earshot.toolkit.filter.CellFrames;
import dev.earshot.toolkit.filter.FilterShape;
import dev.earshot.toolkit.filter.SparseFilter;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * The paper's phase protocol (Tran, 2009, algorithms 4.1.1 and 4.1.2).
 *
 * <p>Each beacon carries a plain filter, which is emptied whenever a phase ends. Queries go to a
 * local soft-state copy, which still answers while the new phase fills. One table holds both: a
 * cell's age, and whether it is in this phase's filter.
 *
 * <pre>
 * phase 2 | intervals into the phase 1 | cells
 * </pre>
 */
final class PeriodicPresence implements PresenceProtocol {
  private static final int AGE = 0xff;
  private static final int IN_PHASE = 0x100;
  private static final int SET = 0x200;
  private static final int SETTLED_INTERVALS = 2;

  private final Context context;
  private final SparseFilter filter;
  private final PhaseNumber phase;

  /** The paper's C and its TTL, which have the same lower bound: the network's diameter. */
  private final int length;

  private final SendAlarm sendTimer;
  private CellBatch own = CellBatch.EMPTY;
  private int intervalsInPhase;

  /** The count as it was at the last beacon, since the filter may have to wait for a turn. */
  private int intervalsToTell;

  private int intervalsWithoutNews;

  PeriodicPresence(Context context, FilterShape shape, int length) {
    this.context = context;
    this.filter = new SparseFilter(shape);
    this.phase = new PhaseNumber(context);
    this.length = length;
    this.sendTimer = new SendAlarm(context, Priority.CONTROL, this::sendFilter);
  }

  @Override
  public String shape() {
    return "mode=periodic, " + filter.shape() + ", length=" + length;
  }

  @Override
  public void announce(long[] tokens, long runToken) {
    own = CellFrames.zeros(filter.shape().cellsOf(tokens));
    merge(own);
  }

  @Override
  public void onBeaconInterval() {
    filter.update((cell, state, unused) -> (state & AGE) < length ? state + 1 : 0);
    if (intervalsInPhase >= length) {
      phase.advance();
      beginPhase();
    }
    merge(own);
    context.viewChanged();
    intervalsToTell = intervalsInPhase++;
    sendTimer.within(0);
    intervalsWithoutNews++;
  }

  @Override
  public void onFrame(Link from, ByteBuffer frame) {
    int theirPhase = frame.getChar();
    int theirIntervals = Wire.getByte(frame);
    Wire.require(theirIntervals <= length, "past the end of a phase");
    CellBatch cells = CellBatch.read(frame, filter.shape(), 0);
    boolean jump = !PhaseNumber.areClose(theirPhase, phase.value());
    if (phase.follow(from, theirPhase)) {
      beginPhase();
      // With one frame a beacon, a jump would spread too slowly for the soft state.
      for (int i = 0; jump && i < PhaseNumber.FRAMES_TO_ACCEPT_JUMP; i++) {
        send(CellBatch.EMPTY);
      }
    }
    if (theirPhase == phase.value()) {
      intervalsInPhase = Math.max(intervalsInPhase, theirIntervals);
      merge(cells);
    }
  }

  @Override
  public void onLinkDown(Link link, Link.End end) {
    phase.forget(link);
  }

  @Override
  public boolean isSettled() {
    return context.links().isEmpty() || intervalsWithoutNews > SETTLED_INTERVALS;
  }

  @Override
  public View view() {
    return new SoftView(filter.snapshot(), length * 3 / 4);
  }

  private void sendFilter() {
    send(filter.select(state -> (state & IN_PHASE) != 0 ? 0 : -1));
  }

  private void send(CellBatch cells) {
    FrameWriter header = new FrameWriter().int16(phase.value()).int8(intervalsToTell);
    CellFrames.multicast(context, header.toBuffer(), cells);
  }

  private void beginPhase() {
    intervalsInPhase = intervalsToTell = 0;
    filter.update((cell, state, unused) -> state & ~IN_PHASE);
  }

  private void merge(CellBatch cells) {
    int before = filter.size();
    if (!filter.merge(cells, (cell, state, unused) -> SET | IN_PHASE)) {
      CellFrames.warnFull(context);
    }
    if (filter.size() > before) {
      intervalsWithoutNews = 0;
      context.viewChanged();
    }
  }

  private record SoftView(SparseFilter filter, int fadingAge) implements View {
    @Override
    public boolean contains(long token) {
      return filter.all(token, SET);
    }

    @Override
    public boolean isFading(long token) {
      return filter.max(token, state -> state & AGE) > fadingAge;
    }

    @Override
    public double falsePositiveChance() {
      return filter.shape().falsePositiveChance(filter.size());
    }
  }
}
