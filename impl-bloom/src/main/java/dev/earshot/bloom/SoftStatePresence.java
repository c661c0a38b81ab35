package dev.earshot.bloom;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.spi.PresenceProtocol;
import dev.earshot.toolkit.filter.CellBatch;
import dev.earshot.toolkit.filter.CellFrames;
import dev.earshot.toolkit.filter.CellList;
import dev.earshot.toolkit.filter.FilterShape;
import dev.earshot.toolkit.filter.SparseFilter;
import dev.earshot.toolkit.mesh.Crowd;
import dev.earshot.toolkit.time.SendAlarm;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Presence from a soft-state Bloom filter (Tran, 2009, chapter 3).
 *
 * <p>Each cell holds an age. Once an interval a node ages every cell, sets its own to 0 and sends
 * the filter; a receiver keeps the lower age of each cell. New cells go out early, and a new
 * neighbour gets the whole filter early. A frame is one {@link CellBatch} of ages.
 */
final class SoftStatePresence implements PresenceProtocol {
  private static final ByteBuffer NO_HEADER = ByteBuffer.allocate(0);
  private static final long EARLY_NANOS = MILLISECONDS.toNanos(80);
  private static final long SETTLED_NANOS = MILLISECONDS.toNanos(250);
  private static final int RELAX_EVERY = 4;

  private final Context context;
  private final SparseFilter filter;
  private final int counterBits;

  /** The highest age of a set cell. The paper's next value stands for a cell that is not set. */
  private final int oldest;

  private final SendAlarm early;
  private final SendAlarm regular;
  private final CellList news = new CellList();
  private CellBatch aged = CellBatch.EMPTY;
  private int[] own = {};
  private boolean owesWholeFilter;
  private boolean heardAnyone;
  private long lastNews;
  private int intervals;

  SoftStatePresence(Context context, FilterShape shape, int counterBits) {
    this.context = context;
    this.filter = new SparseFilter(shape);
    this.counterBits = counterBits;
    this.oldest = (1 << counterBits) - 2;
    this.early = new SendAlarm(context, Priority.CONTROL, this::sendEarly);
    this.regular = new SendAlarm(context, Priority.CONTROL, this::sendAged);
  }

  @Override
  public String shape() {
    return filter.shape() + ", counter-bits=" + counterBits;
  }

  @Override
  public void announce(long[] tokens, long runToken) {
    own = filter.shape().cellsOf(tokens);
    merge(CellFrames.zeros(own));
  }

  @Override
  public void onBeaconInterval() {
    age(filter, ++intervals % RELAX_EVERY == 0);
    context.viewChanged();
    if (!context.links().isEmpty()) {
      aged = filter.select(Counters::age);
      regular.within(0);
    }
    owesWholeFilter = false;
    news.clear();
  }

  /** A filter that has waited for a whole interval was replaced by the next. */
  private void sendAged() {
    CellFrames.multicast(context, NO_HEADER, aged);
    aged = CellBatch.EMPTY;
  }

  @Override
  public void onFrame(Link from, ByteBuffer frame) {
    merge(CellBatch.read(frame, filter.shape(), oldest));
    heardAnyone = true;
  }

  @Override
  public void onLinkUp(Link link) {
    if (!Crowd.isCrowded(context)) {
      owesWholeFilter = true;
      sendSoon();
    }
  }

  /** A node without links reaches nobody, and need not wait for its counters to say so. */
  @Override
  public void onLinkDown(Link link, Link.End end) {
    if (context.links().isEmpty()) {
      filter.update((cell, state, unused) -> isOwn(cell) ? state : 0);
      context.viewChanged();
    }
  }

  @Override
  public boolean isSettled() {
    return context.links().isEmpty() || (heardAnyone && context.nanos() - lastNews > SETTLED_NANOS);
  }

  @Override
  public View view() {
    return new AgeView(filter.snapshot());
  }

  private void merge(CellBatch batch) {
    int before = filter.size();
    boolean fits =
        filter.merge(
            batch,
            (cell, state, age) -> {
              if (state == 0) {
                news.add(cell);
              }
              return Counters.merged(state, age);
            });
    if (!fits) {
      CellFrames.warnFull(context);
    }
    if (filter.size() > before) {
      lastNews = context.nanos();
      context.viewChanged();
      sendSoon();
    }
  }

  private void sendSoon() {
    if (!early.isSet()) {
      early.within(EARLY_NANOS / 4 + context.random().nextLong(EARLY_NANOS * 3 / 4));
    }
  }

  /**
   * Sends an aged copy (section 3.1.3). If a node ever repeated an age as it heard it, two
   * neighbours could keep a departed node alive between them.
   */
  private void sendEarly() {
    SparseFilter copy = filter.snapshot();
    age(copy, false);
    CellBatch batch =
        owesWholeFilter ? copy.select(Counters::age) : copy.select(news.sorted(), Counters::age);
    if (batch.size() > 0 && !context.links().isEmpty()) {
      CellFrames.multicast(context, NO_HEADER, batch);
    }
    owesWholeFilter = false;
    news.clear();
  }

  private void age(SparseFilter cells, boolean relax) {
    cells.update(
        (cell, state, unused) -> {
          if (isOwn(cell)) {
            return Counters.of(0, 0);
          }
          return Counters.age(state) < oldest ? Counters.aged(state, relax) : 0;
        });
  }

  private boolean isOwn(int cell) {
    return Arrays.binarySearch(own, cell) >= 0;
  }

  private record AgeView(SparseFilter filter) implements View {
    @Override
    public boolean contains(long token) {
      return filter.all(token, Counters.SET);
    }

    @Override
    public int hops(long token) {
      return filter.max(token, Counters::hops);
    }

    @Override
    public boolean isFading(long token) {
      return Counters.isFading(filter.max(token, Counters::lag));
    }

    @Override
    public double falsePositiveChance() {
      return filter.shape().falsePositiveChance(filter.size());
    }
  }
}
