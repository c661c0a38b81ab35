package dev.earshot.speed.table;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Decides which of two rows for one name is the newer.
 *
 * <p>Within a run the version tells. Between runs the ages tell, but they are estimates, on which
 * two nodes might disagree for ever. So they count only when far apart, and the node that consults
 * them raises the winner's rank, which everyone reads alike. It does the same against a run that it
 * has seen displaced, whose stale copies may have gained rank elsewhere. Only a later claim brings
 * that run back.
 */
final class Precedence {
  /** What rounding and transit may add to an age. Clocks may drift by a thousandth on top. */
  private static final long AGE_ERROR_NANOS = 3 * Row.SECOND_NANOS;

  /** Two nodes may have seen two runs in opposite orders, so neither insists for ever. */
  private static final int MAX_DEFENCES = 4;

  /** The last claim that was held of a run before another run took its place. */
  private static final class Displaced {
    private final long run;
    private final long version;
    private int defences;

    private Displaced(Claim claim) {
      run = claim.origin().run();
      version = claim.version();
    }

    private boolean bars(Claim claim) {
      return claim.origin().run() == run && claim.version() <= version && defences < MAX_DEFENCES;
    }
  }

  private final Map<Long, Displaced> displacedByKey = new HashMap<>();

  /** Notes that a row has taken the place of an old one, or of none. */
  void onReplaced(Row row, @Nullable Row old) {
    if (old != null && !old.peek().origin().equals(row.peek().origin())) {
      displacedByKey.put(row.key, new Displaced(old.peek()));
    }
  }

  void forget(Row row) {
    displacedByKey.remove(row.key);
  }

  /** Returns the newer row, as it is or with a higher rank. Of equals, that is the held one. */
  Row newer(Row held, Row heard, long now) {
    Claim ours = held.peek();
    Claim theirs = heard.peek();
    if (ours.origin().run() == theirs.origin().run()) {
      int order = Long.compare(ours.version(), theirs.version());
      Row later = (order != 0 ? order : held.compareClaims(heard)) >= 0 ? held : heard;
      return later.withRank(Math.max(held.rank, heard.rank));
    }
    int order = Integer.compare(held.rank, heard.rank);
    boolean heldOutranks = order != 0 ? order > 0 : ours.origin().run() > theirs.origin().run();
    Displaced displaced = displacedByKey.get(held.key);
    if (displaced != null && displaced.bars(theirs)) {
      displaced.defences += heldOutranks ? 0 : 1;
      return heldOutranks ? held : held.withRank(heard.rankAbove());
    }
    Row high = heldOutranks ? held : heard;
    Row low = heldOutranks ? heard : held;
    return isSurelyAfter(low.issuedAt, high.issuedAt, now) ? low.withRank(high.rankAbove()) : high;
  }

  static boolean isSurelyAfter(long time, long other, long now) {
    return time - other > AGE_ERROR_NANOS + (now - other) / 1000;
  }
}
