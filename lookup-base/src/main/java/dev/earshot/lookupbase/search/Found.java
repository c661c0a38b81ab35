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
    /** A node was missed, or some of its offers. */
    INCOMPLETE,
    /** This node or another had no room for the search. */
    REFUSED
  }

  public boolean isComplete() {
    return verdict == Verdict.COMPLETE;
  }
}
