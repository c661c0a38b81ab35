package dev.earshot.lookupbase.search;

import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.search.Found.Verdict;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The attempts of one search. Among moving nodes each tree may lose some branch, so the latest roll
 * calls also count together.
 */
final class Attempts {
  /** One flood, and what has come of it so far. */
  record Attempt(Search search, long beganAt, Map<Long, Entry> entries, Coverage coverage) {
    Attempt(Search search, long beganAt) {
      this(
          search,
          beganAt,
          new LinkedHashMap<>(),
          new Coverage(search.proof() == Search.Proof.ROLL_CALL));
    }

    boolean isProven() {
      return search.proof() != Search.Proof.NONE && !coverage.isUnproven();
    }

    boolean isRollCall() {
      return isProven() && search.proof() == Search.Proof.ROLL_CALL;
    }
  }

  private final List<Attempt> newestFirst = new ArrayList<>();

  /** The roll calls just before the latest attempt: the last alone, the last two, and so on. */
  private final List<Coverage> earlier = new ArrayList<>();

  int count() {
    return newestFirst.size();
  }

  Attempt latest() {
    return newestFirst.get(0);
  }

  void add(Attempt attempt) {
    earlier.clear();
    for (int i = 0; i < count() && newestFirst.get(i).isRollCall(); i++) {
      Coverage together = new Coverage(true);
      newestFirst.subList(0, i + 1).forEach(each -> together.add(each.coverage()));
      earlier.add(together);
    }
    newestFirst.add(0, attempt);
  }

  /** Returns the result, if the latest roll call alone or with earlier ones has missed nobody. */
  @Nullable Found ifRollCallIsWhole() {
    Coverage latest = latest().coverage();
    if (!latest().isRollCall()) {
      return null;
    } else if (latest.leavesNobodyOut()) {
      return whole(1);
    }
    for (int i = 0; i < earlier.size(); i++) {
      if (latest.completes(earlier.get(i))) {
        return whole(i + 2);
      }
    }
    return null;
  }

  /** Returns the result of that many of the last attempts, which have reached every node. */
  Found whole(int attempts) {
    boolean isPartial =
        newestFirst.subList(0, attempts).stream().anyMatch(each -> each.coverage().isPartial());
    return found(attempts, isPartial ? Verdict.INCOMPLETE : Verdict.COMPLETE);
  }

  Found found(int attempts, Verdict verdict) {
    return new Found(
        latest().search().id(),
        newestFirst.get(attempts - 1).beganAt(),
        entries(attempts),
        verdict);
  }

  /** Returns the entries of that many of the last attempts. */
  List<Entry> entries(int attempts) {
    Map<Long, Entry> all = new LinkedHashMap<>();
    newestFirst.subList(0, attempts).forEach(each -> each.entries().forEach(all::putIfAbsent));
    return List.copyOf(all.values());
  }
}
