package dev.earshot.lookupbase.index;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;

/** Reads the fields that {@link MessageWriter} describes, and refuses any past a limit. */
public final class MessageReader {
  static final long MAX_MILLIS = DAYS.toMillis(36_500);

  private MessageReader() {}

  /** Reads an age, in nanoseconds. */
  public static long age(ByteBuffer in) {
    long millis = Wire.getVarlong(in);
    Wire.require(millis <= MAX_MILLIS, "time out of range");
    return MILLISECONDS.toNanos(millis);
  }

  /** Reads an offer. */
  public static Offer offer(ByteBuffer in) {
    int flags = Wire.getVarint(in, 3);
    try {
      Offer offer = Offer.of(Set.of(keys(in)), Wire.getText(in, Limits.OFFER_VALUE_BYTES));
      if ((flags & MessageWriter.SCORE) != 0) {
        offer = offer.withScore(in.getDouble());
      }
      if ((flags & MessageWriter.OFFER_MAX_AGE) != 0) {
        offer = offer.withMaxAge(Duration.ofNanos(age(in)));
      }
      return offer;
    } catch (IllegalArgumentException e) {
      throw new MalformedFrameException("bad offer");
    }
  }

  /** Returns the query as other nodes get it, which is equal for all that have the same result. */
  public static Query asSent(Query query) {
    return query(new MessageWriter().query(query).toBuffer());
  }

  /** Reads a query. */
  public static Query query(ByteBuffer in) {
    int flags = Wire.getVarint(in, 31);
    try {
      Query query =
          (flags & MessageWriter.ANY_OF) != 0 ? Query.anyOf(keys(in)) : Query.of(keys(in));
      if ((flags & MessageWriter.ABSENT) != 0) {
        query = query.includingAbsent();
      }
      if ((flags & MessageWriter.HOPS) != 0) {
        query = query.withHops(Wire.getVarint(in, Integer.MAX_VALUE));
      }
      if ((flags & MessageWriter.LIMIT) != 0) {
        query = query.withLimit(Wire.getVarint(in, Integer.MAX_VALUE));
      }
      if ((flags & MessageWriter.QUERY_MAX_AGE) != 0) {
        query = query.withMaxAge(Duration.ofNanos(age(in)));
      }
      return query;
    } catch (IllegalArgumentException e) {
      throw new MalformedFrameException("bad query");
    }
  }

  /**
   * Does what {@link #entries(ByteBuffer, Context)} does, and runs the task if it also left out
   * entries whose signature there was no time to check.
   */
  public static List<Entry> entries(ByteBuffer in, Context context, Runnable onUnchecked) {
    long skipped = context.signatures().skippedChecks();
    List<Entry> entries = entries(in, context);
    if (context.signatures().skippedChecks() != skipped) {
      onUnchecked.run();
    }
    return entries;
  }

  /** Returns the entries that are not forged, or nothing if there was no time to check them all. */
  public static Optional<List<Entry>> checkedEntries(ByteBuffer in, Context context) {
    AtomicBoolean unchecked = new AtomicBoolean();
    List<Entry> entries = entries(in, context, () -> unchecked.set(true));
    return unchecked.get() ? Optional.empty() : Optional.of(entries);
  }

  /** Reads entries up to the end of the message, and leaves out the forged. */
  public static List<Entry> entries(ByteBuffer in, Context context) {
    long now = context.nanos();
    List<Entry> entries = new ArrayList<>();
    Origin origin = null;
    while (in.hasRemaining()) {
      int flags = Wire.getVarint(in, 7);
      if ((flags & MessageWriter.ORIGIN) != 0) {
        origin = Wire.getOrigin(in);
      } else if (origin == null) {
        throw new MalformedFrameException("entry without an origin");
      }
      long confirmedAt = now - age(in);
      Entry entry =
          Entry.of(origin, offer(in), confirmedAt, (flags & MessageWriter.AUTHORITATIVE) != 0);
      entries.add((flags & MessageWriter.SIGNED) == 0 ? entry : entry.with(Signature.read(in)));
    }
    entries.removeIf(entry -> !entry.isAdmitted(context));
    return entries;
  }

  private static String[] keys(ByteBuffer in) {
    String[] keys = new String[Wire.getVarint(in, Limits.OFFER_KEYS)];
    for (int i = 0; i < keys.length; i++) {
      keys[i] = Wire.getText(in, Limits.KEY_BYTES);
    }
    return keys;
  }
}
