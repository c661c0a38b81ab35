package dev.earshot.lookupbase.index;

import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.wire.FieldWriter;
import dev.earshot.toolkit.wire.Wire;
import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Writes one message of a lookup provider. {@link MessageReader} reads it.
 *
 * <p>A message begins with its type, one byte. Numbers are varints unless their size is given, text
 * is as in {@link Wire}, and times are milliseconds. A field in brackets is there if its flag is.
 *
 * <pre>
 * keys  = count, text...
 * offer = flags (1 score, 2 max age), keys, value, [score: IEEE 754, 8 bytes], [max age]
 * query = flags (1 any of, 2 including absent, 4 hops, 8 limit, 16 max age), keys,
 *         [hops], [limit], [max age]
 * entry = flags (1 authoritative, 2 origin, 4 signed), [origin, else that of the entry before], age,
 *         offer, [signature]
 * </pre>
 */
public final class MessageWriter extends FieldWriter<MessageWriter> {
  static final int SCORE = 1;
  static final int OFFER_MAX_AGE = 2;
  static final int ANY_OF = 1;
  static final int ABSENT = 2;
  static final int HOPS = 4;
  static final int LIMIT = 8;
  static final int QUERY_MAX_AGE = 16;
  static final int AUTHORITATIVE = 1;
  static final int ORIGIN = 2;
  static final int SIGNED = 4;

  private @Nullable Origin lastOrigin;

  /** Begins a message of that type. */
  public MessageWriter(int type) {
    int8(type);
  }

  /** Begins the content of a signature. */
  public MessageWriter() {}

  /** Writes an age, rounded up so that passing it on never makes anything younger. */
  public MessageWriter age(long nanos) {
    return varint(Math.min(MessageReader.MAX_MILLIS, (Math.max(0, nanos) + 999_999) / 1_000_000));
  }

  /** Writes an offer. */
  public MessageWriter offer(Offer offer) {
    varint((offer.score() != 0 ? SCORE : 0) | (offer.maxAge().isPresent() ? OFFER_MAX_AGE : 0));
    keys(offer.keys()).text(offer.value());
    if (offer.score() != 0) {
      int64(Double.doubleToLongBits(offer.score()));
    }
    offer.maxAge().map(Duration::toMillis).ifPresent(this::varint);
    return this;
  }

  /** Writes all of a query but its timeout and staleness, which concern the asker alone. */
  public MessageWriter query(Query query) {
    varint(
        (query.isAnyOf() ? ANY_OF : 0)
            | (query.includesAbsent() ? ABSENT : 0)
            | (query.hops().isPresent() ? HOPS : 0)
            | (query.limit().isPresent() ? LIMIT : 0)
            | (query.maxAge().isPresent() ? QUERY_MAX_AGE : 0));
    keys(query.keys());
    query.hops().ifPresent(this::varint);
    query.limit().ifPresent(this::varint);
    query.maxAge().map(Duration::toMillis).ifPresent(this::varint);
    return this;
  }

  /** Writes an entry, with its age at that time. */
  public MessageWriter entry(Entry entry, long now) {
    boolean newOrigin = !entry.origin().equals(lastOrigin);
    varint(
        (entry.authoritative() ? AUTHORITATIVE : 0)
            | (newOrigin ? ORIGIN : 0)
            | (entry.signature().exists() ? SIGNED : 0));
    if (newOrigin) {
      lastOrigin = entry.origin();
      origin(entry.origin());
    }
    return age(now - entry.confirmedAt()).offer(entry.offer()).signature(entry.signature());
  }

  /** Writes an entry if the message then has at most so many bytes, and tells whether it did. */
  public boolean entryWithin(int maxBytes, Entry entry, long now) {
    int before = size();
    Origin originBefore = lastOrigin;
    if (entry(entry, now).size() <= maxBytes) {
      return true;
    }
    truncate(before);
    lastOrigin = originBefore;
    return false;
  }

  public MessageWriter signature(Signature signature) {
    return signature.exists() ? bytes(signature.bytes()) : this;
  }

  private MessageWriter keys(Set<String> keys) {
    varint(keys.size());
    keys.forEach(this::text);
    return this;
  }
}
