package dev.earshot;

import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What to look up, and at what cost. It is immutable.
 *
 * <p>A plain query finds every matching offer in the connected network. Each {@code with} method
 * gives up some of that.
 */
public final class Query {
  private static final int UNSET = -1;

  private final Set<String> keys;
  private final boolean anyOf;
  private final int hops;
  private final int limit;
  private final @Nullable Duration timeout;
  private final @Nullable Duration maxAge;
  private final boolean absent;
  private final @Nullable Duration staleness;

  private Query(
      Set<String> keys,
      boolean anyOf,
      int hops,
      int limit,
      @Nullable Duration timeout,
      @Nullable Duration maxAge,
      boolean absent,
      @Nullable Duration staleness) {
    this.keys = keys;
    this.anyOf = anyOf;
    this.hops = hops;
    this.limit = limit;
    this.timeout = timeout;
    this.maxAge = maxAge;
    this.absent = absent;
    this.staleness = staleness;
  }

  /** Returns a query for offers that have all of the 1 to 64 keys. */
  public static Query of(String... keys) {
    return new Query(
        Offer.checkKeys(Arrays.asList(keys)), false, UNSET, UNSET, null, null, false, null);
  }

  /** Returns a query for offers that have at least one of the 1 to 64 keys. */
  public static Query anyOf(String... keys) {
    return new Query(
        Offer.checkKeys(Arrays.asList(keys)), true, UNSET, UNSET, null, null, false, null);
  }

  /**
   * Asks only the nodes within so many hops; 0 asks this node alone. They may answer from their
   * caches, so a match can come from further away, and one can be missed.
   */
  public Query withHops(int hops) {
    return new Query(
        keys, anyOf, atLeast(0, "hop count", hops), limit, timeout, maxAge, absent, staleness);
  }

  /**
   * Keeps only so many matches, those with the highest scores. As these are known only at the end,
   * that is when a listener gets them.
   */
  public Query withLimit(int limit) {
    return new Query(
        keys, anyOf, hops, atLeast(1, "limit", limit), timeout, maxAge, absent, staleness);
  }

  /**
   * Completes the lookup after this time at the latest, with the matches found until then. The time
   * runs once the node is ready.
   */
  public Query withTimeout(Duration timeout) {
    return new Query(
        keys, anyOf, hops, limit, Offer.span("timeout", timeout), maxAge, absent, staleness);
  }

  /** Leaves out cached copies that are older. Zero takes answers from their origins alone. */
  public Query withMaxAge(Duration maxAge) {
    return new Query(
        keys, anyOf, hops, limit, timeout, Offer.span("maxAge", maxAge), absent, staleness);
  }

  /**
   * Accepts a result that was complete at most this long ago. It comes from this node's cache or
   * the nearest one that has it, and the network is searched only if none does. Origins that have
   * left since are dropped as soon as presence knows, and this node's own offers are always
   * current. With a hop limit it does what {@link #withMaxAge} does. A watch ignores it.
   */
  public Query withStaleness(Duration staleness) {
    return new Query(
        keys, anyOf, hops, limit, timeout, maxAge, absent, Offer.span("staleness", staleness));
  }

  /** Also takes cached offers of origins that are out of reach, or have restarted since. */
  public Query includingAbsent() {
    return new Query(keys, anyOf, hops, limit, timeout, maxAge, true, staleness);
  }

  /** Tells whether the offer has the keys that this query asks for. */
  public boolean matches(Offer offer) {
    return anyOf ? !Collections.disjoint(keys, offer.keys()) : offer.keys().containsAll(keys);
  }

  /** Returns the keys, in NFC and sorted. */
  public Set<String> keys() {
    return keys;
  }

  /** Tells whether one of the keys is enough for a match. */
  public boolean isAnyOf() {
    return anyOf;
  }

  /** Returns how far the query goes, if not everywhere. */
  public OptionalInt hops() {
    return hops == UNSET ? OptionalInt.empty() : OptionalInt.of(hops);
  }

  /** Returns how many matches it keeps, if not all. */
  public OptionalInt limit() {
    return limit == UNSET ? OptionalInt.empty() : OptionalInt.of(limit);
  }

  /** Returns how long it may take, if that is bounded. */
  public Optional<Duration> timeout() {
    return Optional.ofNullable(timeout);
  }

  /** Returns the greatest age of a cached copy that it takes, if it has one. */
  public Optional<Duration> maxAge() {
    return Optional.ofNullable(maxAge);
  }

  /** Returns how far out of date its result may be, if at all. */
  public Optional<Duration> staleness() {
    return Optional.ofNullable(staleness);
  }

  /** Tells whether it takes offers of absent origins. */
  public boolean includesAbsent() {
    return absent;
  }

  private static int atLeast(int least, String what, int value) {
    if (value < least) {
      throw new IllegalArgumentException(
          "The " + what + " is " + value + "; it must be at least " + least);
    }
    return value;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Query that
        && keys.equals(that.keys)
        && anyOf == that.anyOf
        && hops == that.hops
        && limit == that.limit
        && Objects.equals(timeout, that.timeout)
        && Objects.equals(maxAge, that.maxAge)
        && absent == that.absent
        && Objects.equals(staleness, that.staleness);
  }

  @Override
  public int hashCode() {
    return Objects.hash(keys, anyOf, hops, limit, timeout, maxAge, absent, staleness);
  }

  @Override
  public String toString() {
    return (anyOf ? "any of " : "all of ")
        + Offer.quoted(keys)
        + (hops == UNSET ? "" : ", hops " + hops)
        + (limit == UNSET ? "" : ", limit " + limit)
        + (timeout == null ? "" : ", timeout " + timeout)
        + (maxAge == null ? "" : ", max age " + maxAge)
        + (staleness == null ? "" : ", staleness " + staleness)
        + (absent ? ", including absent" : "");
  }
}
