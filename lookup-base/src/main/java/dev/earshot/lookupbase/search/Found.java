package dev.earshot.lookupbase.search;

import dev.earshot.lookupbase.index.Entry;
import java.util.List;

/**
 * What a search found.
 *
 * @param searchId by which every node that took part knows its last attempt
 * @param asOf when the first of the attempts that count began, on this node's monotonic clock
 */
public record Found(long searchId, long asOf, List<Entry> entries, Verdict verdict) {
  /** Whether it is all there was. */
  public enum Verdict {
    COMPLETE,
    /** No node knows of a miss, but there is no proof: for a hop limit, or a node of revision 0. */
    UNPROVEN,
    /** All have answered but for a node that sleeps, and any that only it leads to. */
    WITHOUT_SLEEPERS,
    /** A node was missed, or some of its offers. */
    INCOMPLETE,
    /** This node or another had no room for the search. */
    REFUSED
  }

  /** Tells whether searching again now would be of no use. */
  public boolean missedNobody() {
    return verdict != Verdict.INCOMPLETE && verdict != Verdict.REFUSED;
  }

  Found withoutSleepers() {
    return missedNobody() ? new Found(searchId, asOf, entries, Verdict.WITHOUT_SLEEPERS) : this;
  }

  public boolean isComplete() {
    return verdict == Verdict.COMPLETE;
  }
}
