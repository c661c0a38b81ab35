package dev.earshot.speed.table;

import dev.earshot.NodeId;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Limits;
import dev.earshot.spi.StatusProtocol.Entry;
import dev.earshot.toolkit.time.Alarm;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The newest row under each name, for as long as its lease runs.
 *
 * <p>Only the origin extends a lease, and gossip carries what is left of it. So all nodes drop a
 * name at about the same moment, and neither gossip nor a false presence can keep it. A row that
 * lapses is remembered a little longer, unshared, in case this node has merely missed a renewal.
 */
public final class StatusTable {
  /** What came of hearing a row. */
  public enum Outcome {
    /** The table has a new name, claim or rank. */
    CHANGED,
    /** The same row, with more of its lease left. */
    RENEWED,
    SAME,
    /** The table holds a newer row. */
    STALE,
    /** The key that is trusted for its id did not sign it. */
    FORGED,
    REFUSED
  }

  public static final int MAX_ROWS = 2 * Limits.NODES;

  /** A row with less of its lease left may have lapsed next door, and is not taken. */
  static final long MIN_LEASE_LEFT_NANOS = 5 * Row.SECOND_NANOS;

  public final Rows rows = new Rows();
  public final Digest digest = new Digest();

  private final Context context;
  private final Precedence precedence = new Precedence();
  private final long graceNanos;
  private final long minRenewalNanos;
  private final Alarm expiry;
  private final Counter forgotten;
  private final Counter refused;
  private Consumer<Entry> changes = entry -> {};
  private int shared;
  private long nextExpiry;
  private @Nullable Long asleepSince;
  private long wokeAt;

  /** Takes the least gain that counts as a renewal; less may be an echo, delayed in transit. */
  public StatusTable(Context context, long leaseNanos, long minRenewalNanos) {
    this.context = context;
    this.graceNanos = Math.max(30 * Row.SECOND_NANOS, leaseNanos / 12);
    this.minRenewalNanos = minRenewalNanos;
    expiry = new Alarm(context, this::expire);
    nextExpiry = context.nanos() + leaseNanos;
    wokeAt = context.nanos();
    forgotten = context.counter("status.names.forgotten");
    refused = context.counter("status.names.refused");
    context.gauge("status.names", rows::size);
  }

  void reportTo(Consumer<Entry> changes) {
    this.changes = changes;
  }

  public int sharedCount() {
    return shared;
  }

  public List<Row> shared(KeyRange range) {
    List<Row> found = rows.in(range);
    found.removeIf(row -> !row.shared);
    return found;
  }

  public Outcome merge(Row heard) {
    long now = context.nanos();
    Row held = rows.get(heard.key);
    if (heard.leaseEnd - now < MIN_LEASE_LEFT_NANOS) {
      return Outcome.REFUSED;
    }
    if ((held == null || held.compareClaims(heard) != 0)
        && !heard.isAdmitted(context.signatures())) {
      return Outcome.FORGED;
    }
    if (held == null) {
      return add(heard);
    }
    if (held.rank == heard.rank && held.compareClaims(heard) == 0) {
      if (!renew(held, heard.leaseEnd)) {
        return Outcome.SAME;
      }
      held.issuedAt += Math.max(0, heard.issuedAt - held.issuedAt);
      return Outcome.RENEWED;
    }
    NodeId holder = held.peek().origin().id();
    if (!holder.equals(heard.peek().origin().id())) {
      // Fingerprints can be made to collide. A verified name keeps its place, or takes it.
      if (context.signatures().verifies(holder)) {
        return Outcome.FORGED;
      } else if (context.signatures().verifies(heard.peek().origin().id())) {
        put(heard);
        return Outcome.CHANGED;
      }
    }
    Row newer = precedence.newer(held, heard, now);
    if (hasLapsed(newer)) {
      // Unless it is shared again, the older row would outlive it, and then take its place.
      newer.leaseEnd = heard.leaseEnd;
    } else if (newer.rank == held.rank && newer.compareClaims(held) == 0) {
      return Outcome.STALE;
    }
    put(newer);
    return Outcome.CHANGED;
  }

  private Outcome add(Row heard) {
    if (rows.size() >= MAX_ROWS) {
      refused.increment();
      context.warnOnce(
          "status full",
          "The node knows %d names, its limit, and takes no more until some are forgotten."
              .formatted(MAX_ROWS));
      return Outcome.REFUSED;
    }
    put(heard);
    return Outcome.CHANGED;
  }

  /** Extends the row's lease and shares it, if the new end is news. */
  public boolean renew(Row row, long leaseEnd) {
    boolean news =
        hasLapsed(row)
            ? leaseEnd - context.nanos() >= MIN_LEASE_LEFT_NANOS
            : leaseEnd - row.leaseEnd >= minRenewalNanos;
    if (news) {
      row.leaseEnd = leaseEnd;
      setShared(row, true);
      expireBy(leaseEnd);
    }
    return news;
  }

  public boolean hasLapsed(Row row) {
    return context.nanos() - row.leaseEnd >= 0;
  }

  /** Shares the row, in the place of any other under its name. */
  void put(Row row) {
    Row old = rows.get(row.key);
    int bits = row.hash();
    if (old != null && old.shared) {
      bits ^= old.hash();
    } else {
      shared++;
    }
    precedence.onReplaced(row, old);
    row.shared = true;
    rows.put(row);
    digest.flip(bits, row.key, context.nanos());
    expireBy(row.leaseEnd);
    changes.accept(row);
  }

  public void setShared(Row row, boolean share) {
    if (row.shared != share) {
      row.shared = share;

      shared += share ? 1 : -1;
      digest.flip(row.hash(), row.key, context.nanos());
    }
  }

  public void forget(Row row) {
    setShared(row, false);
    rows.remove(row.key);
    precedence.forget(row);
    forgotten.increment();
    changes.accept(row);
  }

  boolean holds(Row row) {
    return rows.get(row.key) == row;
  }

  /** Returns the row if it may be passed on. */
  public @Nullable Row sharedRow(long key) {
    Row row = rows.get(key);
    return row != null && row.shared ? row : null;
  }

  /** Sets the timer only when it is near, since a far one would keep a stopped node in memory. */
  public void onBeaconInterval() {
    long left = nextExpiry - context.nanos();
    if (left < context.beaconInterval().toNanos()) {
      expiry.within(left);
    }
  }

  private void expireBy(long time) {
    if (time - nextExpiry < 0) {
      nextExpiry = time;
    }
  }

  private void expire() {
    long now = context.nanos();
    nextExpiry = now + Row.SECOND_NANOS * Row.MAX_LEASE_SECONDS;
    rows.forEach(
        KeyRange.ALL,
        row -> {
          long left = row.leaseEnd - now;
          if (left > 0) {
            expireBy(row.leaseEnd);
          } else {
            lapse(row, now);
          }
        });
  }

  /**
   * A sleeper can neither renew its row nor hear of others' renewals, so its time does not count.
   */
  private void lapse(Row row, long now) {
    boolean isAsleep =
        context.isAnyAsleep()
            && (asleepSince != null || context.isAsleep(row.peek().origin().id()));
    if (isAsleep) {
      row.leaseEnd = now;
    }
    long forgetAt = (wokeAt - row.leaseEnd > 0 ? wokeAt : row.leaseEnd) + graceNanos;
    if (forgetAt - now > 0) {
      setShared(row, false);
      expireBy(isAsleep ? now + graceNanos / 2 : forgetAt);
    } else {
      forget(row);
    }
  }

  /** Notes the end of a sleep of this node's that the grace would not have covered. */
  void onPresenceChanged() {
    if (context.isAsleep(context.self().id())) {
      if (asleepSince == null) {
        asleepSince = context.nanos();
      }
    } else if (asleepSince != null) {
      wokeAt = context.nanos() - asleepSince > graceNanos / 2 ? context.nanos() : wokeAt;
      asleepSince = null;
    }
  }
}
