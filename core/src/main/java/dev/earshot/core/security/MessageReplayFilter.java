package dev.earshot.core.security;

import dev.earshot.NodeId;
import dev.earshot.core.security.SignedPayload.MessageId;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Signatures.Purpose;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.wire.Ranges;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * The ids of the verified messages that were delivered, so that no relay can have one delivered
 * again. Messages on one topic may overtake each other, so each series keeps its gaps.
 */
public final class MessageReplayFilter {
  private static final int MAX_SERIES = 3 * Limits.NODES;

  /** A message that comes after this many later gaps have opened counts as a repeat. */
  private static final int MAX_GAPS = 1_024;

  /** With more gaps than this in all, those of the quietest series close. */
  private static final int MAX_GAPS_IN_ALL = 1 << 16;

  private record Name(NodeId sender, long run, Purpose purpose, String topic) {}

  private static final class Series {
    final Ranges gaps = new Ranges();
    long next;
  }

  private final BoundedMap<Name, Series> known =
      new BoundedMap<Name, Series>(MAX_SERIES).onEviction((name, series) -> closeGaps(series));
  private final Set<Series> withGaps = new LinkedHashSet<>();
  private int gaps;

  public boolean isNew(NodeId sender, Purpose purpose, String topic, MessageId id) {
    Name name = new Name(sender, id.run(), purpose, topic);
    Series series = known.get(name);
    if (series != null) {
      known.put(name, series); // A series that is being replayed must not be the next to go.
    }
    return series == null || id.serial() >= series.next || series.gaps.contains(id.serial());
  }

  public void add(NodeId sender, Purpose purpose, String topic, MessageId id) {
    Name name = new Name(sender, id.run(), purpose, topic);
    Series series = known.getOrPut(name, Series::new);
    known.put(name, series);
    gaps -= series.gaps.count();
    series.gaps.add(series.next, id.serial());
    series.gaps.remove(id.serial());
    series.next = Math.max(series.next, id.serial() + 1);
    series.gaps.keepHighest(MAX_GAPS);
    gaps += series.gaps.count();
    withGaps.remove(series);
    withGaps.add(series);

    while (gaps > MAX_GAPS_IN_ALL) {
      closeGaps(withGaps.iterator().next());
    }
  }

  private void closeGaps(Series series) {
    gaps -= series.gaps.count();
    series.gaps.keepHighest(0);
    withGaps.remove(series);
  }
}
