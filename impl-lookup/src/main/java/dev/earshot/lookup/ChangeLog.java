package dev.earshot.lookup;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The changes that have lately passed this node, each with the neighbours that have it. A change
 * that was lost with a node or a link is so sent again, by the last node before the break whose
 * branches have changed, and one that has been overtaken is known as such.
 */
final class ChangeLog {
  /** Far longer than it takes to give a link up and to find a parent, or else to have departed. */
  private static final int REPLAY_INTERVALS = 60;

  private static final int REPLAY_ROUNDS = 1_024;

  private static final int MAX_CHANGES = 4_096;
  private static final int MAX_BYTES = 1 << 20;

  record Logged(Change change, Set<Link> told) {
    boolean isOf(Change other) {
      return change.stamp().serial() == other.stamp().serial();
    }
  }

  private final Context context;
  private final Map<Change.Subject, Logged> latest = new LinkedHashMap<>();
  private int bytes;
  private boolean overflowed;
  private long overflowedAt;

  ChangeLog(Context context) {
    this.context = context;
  }

  /** Returns the age up to which a change is sent again. */
  static long replayNanos(Context context) {
    return REPLAY_INTERVALS * context.beaconInterval().toNanos()
        + REPLAY_ROUNDS * context.roundNanos();
  }

  /** Returns the latest on the change's subject. That is the change itself, unless overtaken. */
  Logged add(Change change) {
    Change.Subject subject = change.subject();
    Logged had = latest.get(subject);
    if (had != null && had.change().stamp().serial() >= change.stamp().serial()) {
      return had;
    }
    Logged logged = new Logged(change, new HashSet<>());
    latest.remove(subject);
    latest.put(subject, logged);
    bytes += change.size() - (had == null ? 0 : had.change().size());
    trim();
    return logged;
  }

  /** Returns the changes that a break may have kept from a holder. */
  List<Logged> recent() {
    long limit = replayNanos(context);
    return latest.values().stream().filter(logged -> ageOf(logged) < limit).toList();
  }

  /** Tells whether no recent change was dropped for room. */
  boolean isWhole() {
    return !overflowed || context.nanos() - overflowedAt > replayNanos(context);
  }

  void forget(Link link) {
    latest.values().forEach(logged -> logged.told().remove(link));
  }

  /** Keeps a change for twice as long as others may send an earlier one again. */
  void trim() {
    long limit = replayNanos(context);
    for (Iterator<Logged> each = latest.values().iterator(); each.hasNext(); ) {
      Logged oldest = each.next();
      if (latest.size() <= MAX_CHANGES && bytes <= MAX_BYTES && ageOf(oldest) < 2 * limit) {
        return;
      }
      if (ageOf(oldest) < limit) {
        overflowed = true;
        overflowedAt = context.nanos();
      }
      bytes -= oldest.change().size();
      each.remove();
    }
  }

  private long ageOf(Logged logged) {
    return context.nanos() - logged.change().stamp().madeAt();
  }
}
