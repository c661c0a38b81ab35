package dev.earshot.speed;

/**
 * Decides which of two rows for one name is the newer.
 *
 * <p>Within a run the version tells. Between runs the ages tell, but they are estimates, on which
 * two nodes might disagree for ever. So they count only when far apart, and the node that consults
 * them raises the winner's rank, which everyone reads alike.
 */
final class Precedence {
  /** What rounding and transit may add to an age. Clocks may drift by a thousandth on top. */
  private static final long AGE_ERROR = 3 * Row.SECOND;

  private Precedence() {}

  /** Returns the newer row, as it is or with a higher rank. Of equals, that is the held one. */
  static Row newer(Row held, Row heard, long now) {
    Claim ours = held.peek();
    Claim theirs = heard.peek();
    if (ours.origin().run() == theirs.origin().run()) {
      int order = Long.compare(ours.version(), theirs.version());
      Row later = (order != 0 ? order : held.compareClaims(heard)) >= 0 ? held : heard;
      return later.withRank(Math.max(held.rank, heard.rank));
    }
    int order = Integer.compare(held.rank, heard.rank);
    boolean heldOutranks = order != 0 ? order > 0 : ours.origin().run() > theirs.origin().run();
    Row high = heldOutranks ? held : heard;
    Row low = heldOutranks ? heard : held;
    return isSurelyAfter(low.issued, high.issued, now) ? low.withRank(high.rankAbove()) : high;
  }

  static boolean isSurelyAfter(long time, long other, long now) {
    return time - other > AGE_ERROR + (now - other) / 1000;
  }
}
