package dev.earshot.pdi;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.LocalIndex;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Context;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.time.Alarm;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps copies young in a network in pieces. An origin says that it has withdrawn nothing for some
 * time, which confirms at once every copy that it gave out in that time. Nodes carry these renewals
 * from piece to piece, so a living origin's offers stay in the caches while a crashed one's expire.
 * They are sent only while queries that include the absent are heard.
 *
 * <pre>
 * RENEWALS = (run token (8 bytes), age, time before that without a withdrawal)...
 * </pre>
 */
final class Renewals implements PacedMulticaster.MessageSource {
  /**
   * Ages leave out the time spent under way, so a copy this close to a withdrawal is not renewed.
   */
  private static final long MARGIN_NANOS = SECONDS.toNanos(5);

  /** A node sends a frame of them this often, at most, within the default age limit of a copy. */
  private static final int FRAMES_PER_MAX_AGE = 24;

  private static final int RENEWAL_BYTES = 8 + 6 + 6;
  private static final long JITTER_NANOS = MILLISECONDS.toNanos(500);

  private static final class Renewal {
    final long token;
    final long at;
    final long since;
    long toldAt;

    Renewal(long token, long at, long since, long toldAt) {
      this.token = token;
      this.at = at;
      this.since = since;
      this.toldAt = toldAt;
    }
  }

  private final Context context;
  private final PacedMulticaster multicaster;
  private final LocalIndex index;
  private final long maxAgeNanos;
  private final long pauseNanos;
  private final BoundedMap<Long, Renewal> renewals;
  private final Alarm alarm;
  private long withdrawnAt;
  private long sentAt;
  private @Nullable Long renewedOwnAt;
  private boolean isDue;

  Renewals(Context context, PacedMulticaster multicaster, LocalIndex index) {
    this.context = context;
    this.multicaster = multicaster;
    this.index = index;
    maxAgeNanos = context.stretched(PdiProvider.MAX_AGE);
    pauseNanos = maxAgeNanos / FRAMES_PER_MAX_AGE;
    renewals = new BoundedMap<>(context.get(PdiProvider.CACHE_SIZE));
    alarm = new Alarm(context, this::send);
    withdrawnAt = context.nanos() - 2 * MARGIN_NANOS;
    sentAt = context.nanos() - pauseNanos;
  }

  /** Returns the copy with the latest time at which its origin is known to have offered it. */
  Entry renew(Entry copy) {
    Renewal renewal = renewals.get(copy.origin().token());
    return renewal != null
            && copy.confirmedAt() - renewal.since > MARGIN_NANOS
            && renewal.at - copy.confirmedAt() > 0
        ? copy.confirmed(renewal.at).asCopy()
        : copy;
  }

  /** Returns the later of that time and when this node last renewed its own offers. */
  long lastConfirmed(long sharedAt) {
    return renewedOwnAt != null && renewedOwnAt - sharedAt > 0 ? renewedOwnAt : sharedAt;
  }

  void onWithdrawn() {
    withdrawnAt = context.nanos();
  }

  /** Takes note of a query that includes the absent. */
  void onDemand() {
    if (context.nanos() - sentAt >= pauseNanos && !alarm.isSet()) {
      alarm.within(context.random().nextLong(JITTER_NANOS));
    }
  }

  void onMessage(ByteBuffer body) {
    long now = context.nanos();
    while (body.hasRemaining()) {
      long token = body.getLong();
      long at = now - MessageReader.age(body);
      long since = at - MessageReader.age(body);
      Renewal held = renewals.get(token);
      if (token != context.self().token() && (held == null || at - held.at > MARGIN_NANOS)) {
        renewals.put(token, new Renewal(token, at, since, now - pauseNanos));
      } else if (held != null && held.at - at < pauseNanos) {
        // The neighbours have just heard as much.
        held.toldAt = now;
      }
    }
  }

  @Override
  public @Nullable MessageWriter next() {
    if (!isDue) {
      return null;
    }
    isDue = false;
    long now = context.nanos();
    List<Renewal> untold = new ArrayList<>();
    renewals.forEach(
        (token, renewal) -> {
          if (now - renewal.toldAt >= pauseNanos && now - renewal.at < maxAgeNanos) {
            untold.add(renewal);
          }
        });
    untold.sort(Comparator.comparingLong(renewal -> renewal.toldAt - now));
    // An index of the app's own changes unseen.
    if (!index.hasSource() && index.changes() > 0) {
      renewedOwnAt = now;
      untold.add(0, new Renewal(context.self().token(), now, withdrawnAt, now));
    }
    MessageWriter out = new MessageWriter(Pdi.RENEWALS);
    for (Renewal renewal : untold) {
      if (out.size() + RENEWAL_BYTES <= context.preferredFrame()) {
        out.int64(renewal.token).age(now - renewal.at).age(renewal.at - renewal.since);
        renewal.toldAt = now;
      }
    }
    return untold.isEmpty() ? null : out;
  }

  private void send() {
    sentAt = context.nanos();
    isDue = true;
    multicaster.add(this);
  }
}
