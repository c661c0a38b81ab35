package dev.earshot.lookupbase.index;

import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Origin;
import dev.earshot.spi.Signatures;
import dev.earshot.spi.Signatures.Purpose;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;

/**
 * An offer together with where and when it came from.
 *
 * @param id stands for this offer of this run, everywhere
 * @param origin who published it
 * @param offer what was published
 * @param confirmedAt when the origin last confirmed it, on this node's monotonic clock
 * @param authoritative whether the origin gave it in answer to the query at hand, rather than a
 *     cache
 * @param signature the origin's, of origin and offer
 */
public record Entry(
    long id,
    Origin origin,
    Offer offer,
    long confirmedAt,
    boolean authoritative,
    Signature signature) {
  /** What makes two entries one match: two runs of a node may have made the same offer. */
  public record MatchKey(NodeId origin, Offer offer) {}

  /** Highest score first; the rest only makes every node cut a ranking at the same place. */
  public static final Comparator<Entry> BEST_FIRST =
      Comparator.<Entry>comparingDouble(entry -> -entry.offer.score())
          .thenComparing(entry -> entry.origin.id())
          .thenComparing(entry -> entry.offer.value())
          .thenComparingLong(Entry::id);

  /** Returns an unsigned entry, with the id that follows from its origin and offer. */
  public static Entry of(Origin origin, Offer offer, long confirmedAt, boolean authoritative) {
    return new Entry(
        idOf(origin, offer), origin, offer, confirmedAt, authoritative, Signature.NONE);
  }

  /** Returns this node's signature of one of its offers. */
  static Signature sign(Context context, Offer offer) {
    return Signature.own(context, Purpose.OFFER, () -> signedContent(context.self(), offer));
  }

  private static ByteBuffer signedContent(Origin origin, Offer offer) {
    return new MessageWriter().origin(origin).offer(offer).toBuffer();
  }

  /** Returns the id of the offer as published by that run. */
  public static long idOf(Origin origin, Offer offer) {
    long hash = Hashes.of(origin.token(), Hashes.of(offer.value()));
    for (String key : offer.keys()) {
      hash = Hashes.of(hash, Hashes.of(key));
    }
    hash = Hashes.of(hash, Double.doubleToLongBits(offer.score()));
    return Hashes.of(hash, offer.maxAge().map(Duration::toMillis).orElse(-1L));
  }

  /** Returns as many of the best entries as the query's limit allows, or all as they are. */
  public static List<Entry> best(Query query, List<Entry> entries) {
    int limit = query.limit().orElse(Integer.MAX_VALUE);
    return entries.size() <= limit
        ? entries
        : entries.stream().sorted(BEST_FIRST).limit(limit).toList();
  }

  /** Returns what stands for a set of entries: the sum of their ids. */
  public static long digestOf(Collection<Entry> entries) {
    return entries.stream().mapToLong(Entry::id).sum();
  }

  /** Returns this entry as its origin has confirmed it at that time. */
  public Entry confirmed(long at) {
    return new Entry(id, origin, offer, at, true, signature);
  }

  /** Returns about how many bytes it takes in a message. */
  public int size() {
    return offer.value().length()
        + offer.keys().stream().mapToInt(String::length).sum()
        + (signature.exists() ? Signatures.BYTES : 0);
  }

  /** Returns this entry as a cache holds it. */
  public Entry asCopy() {
    return authoritative ? new Entry(id, origin, offer, confirmedAt, false, signature) : this;
  }

  Entry with(Signature given) {
    return new Entry(id, origin, offer, confirmedAt, authoritative, given);
  }

  /** Tells whether it may pass as its origin's. */
  boolean isAdmitted(Context context) {
    return signature.admits(
        context, origin.id(), Purpose.OFFER, () -> signedContent(origin, offer));
  }

  /**
   * Tells whether the query takes this entry. An authoritative answer proves that its origin is
   * there, even if it has outrun presence; a copy needs presence to confirm the very run that made
   * it.
   */
  public boolean answers(Query query, Context context) {
    if (!query.matches(offer)) {
      return false;
    }
    return authoritative
        || (context.nanos() - confirmedAt
                < query.maxAge().map(Duration::toNanos).orElse(Long.MAX_VALUE)
            && (query.includesAbsent() || context.isPresent(origin)));
  }

  /** Tells whether it keeps its place in a cache from another origin's entry with the same id. */
  public boolean outranks(Entry other, Context context) {
    return !origin.equals(other.origin) && context.signatures().verifies(origin.id());
  }

  /** Returns whichever of the two was confirmed later. */
  public Entry younger(Entry other) {
    return other.confirmedAt - confirmedAt > 0 ? other : this;
  }

  public MatchKey matchKey() {
    return new MatchKey(origin.id(), offer);
  }

  public Match toMatch(Context context) {
    Duration age = Duration.ofNanos(Math.max(0, context.nanos() - confirmedAt));
    return Match.of(offer, origin.id(), age, context.distanceTo(origin.id()));
  }
}
