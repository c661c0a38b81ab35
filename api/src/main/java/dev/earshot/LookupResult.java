package dev.earshot;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What {@link Earshot#search} found, and whether that is all there is. */
public final class LookupResult {
  private final List<Match> matches;
  private final boolean complete;

  private LookupResult(List<Match> matches, boolean complete) {
    this.matches = List.copyOf(Objects.requireNonNull(matches, "matches"));
    this.complete = complete;
  }

  /** Returns a result. */
  public static LookupResult of(List<Match> matches, boolean complete) {
    return new LookupResult(matches, complete);
  }

  /** Returns the matches, best first. */
  public List<Match> matches() {
    return matches;
  }

  /**
   * Tells whether every node that stayed reachable has answered, so that no match is missing but
   * those past the query's limit. For a query with a staleness, that may have been so long ago. It
   * is false after a timeout, with a hop limit, while a node sleeps, and where a node of release
   * 0.1.0 takes part.
   */
  public boolean isComplete() {
    return complete;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof LookupResult that
        && matches.equals(that.matches)
        && complete == that.complete;
  }

  @Override
  public int hashCode() {
    return Objects.hash(matches, complete);
  }

  @Override
  public String toString() {
    return (complete ? "complete: " : "incomplete: ") + matches;
  }
}
