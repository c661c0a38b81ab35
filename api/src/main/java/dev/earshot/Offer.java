package dev.earshot;

import static java.util.stream.Collectors.joining;

import dev.earshot.spi.Limits;
import dev.earshot.spi.Text;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A value of up to 4 KiB that others can find under any of up to 64 keys. It is immutable. */
public final class Offer {
  private static final Duration LONGEST = Duration.ofDays(36_500);

  private final Set<String> keys;
  private final String value;
  private final double score;
  private final @Nullable Duration maxAge;

  private Offer(Set<String> keys, String value, double score, @Nullable Duration maxAge) {
    this.keys = keys;
    this.value = value;
    this.score = score;
    this.maxAge = maxAge;
  }

  /** Returns an offer with one key, of 1 to 256 bytes of UTF-8. */
  public static Offer of(String key, String value) {
    return of(Collections.singleton(key), value);
  }

  /** Returns an offer with several keys. */
  public static Offer of(Set<String> keys, String value) {
    return new Offer(
        checkKeys(keys), Limits.text("offer value", value, Limits.OFFER_VALUE_BYTES), 0, null);
  }

  /** Returns this offer with a score, which is otherwise 0. Results list higher scores first. */
  public Offer withScore(double score) {
    if (!Double.isFinite(score)) {
      throw new IllegalArgumentException("The score is " + score + "; it must be finite");
    }
    return new Offer(keys, value, score == 0 ? 0 : score, maxAge);
  }

  /**
   * Returns this offer with its own limit on how long other nodes may answer from a copy of it,
   * counted in whole milliseconds. Zero forbids copies. The offer itself stays until it is
   * withdrawn.
   */
  public Offer withMaxAge(Duration maxAge) {
    return new Offer(keys, value, score, Duration.ofMillis(span("maxAge", maxAge).toMillis()));
  }

  /** Returns the keys, in NFC and sorted. */
  public Set<String> keys() {
    return keys;
  }

  /** Returns the value. */
  public String value() {
    return value;
  }

  /** Returns the score that ranks it among results. */
  public double score() {
    return score;
  }

  /** Returns the greatest age of a copy, if the offer has one of its own. */
  public Optional<Duration> maxAge() {
    return Optional.ofNullable(maxAge);
  }

  static Set<String> checkKeys(Collection<String> keys) {
    Set<String> checked = new TreeSet<>();
    keys.forEach(key -> checked.add(Limits.name("key", key, Limits.KEY_BYTES)));
    if (checked.isEmpty() || checked.size() > Limits.OFFER_KEYS) {
      throw new IllegalArgumentException(
          "There are " + checked.size() + " keys; the limit is 1 to " + Limits.OFFER_KEYS);
    }
    return checked.size() == 1
        ? Collections.singleton(checked.iterator().next())
        : Collections.unmodifiableSet(checked);
  }

  /** Refuses a negative duration, and cuts one to a century so that it fits a nanosecond clock. */
  static Duration span(String what, Duration duration) {
    if (Objects.requireNonNull(duration, what).isNegative()) {
      throw new IllegalArgumentException(
          "The " + what + " is " + duration + "; it must not be negative");
    }
    return duration.compareTo(LONGEST) > 0 ? LONGEST : duration;
  }

  static String quoted(Set<String> keys) {
    return keys.stream().map(Text::quote).collect(joining(", ", "[", "]"));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Offer that
        && value.equals(that.value)
        && keys.equals(that.keys)
        && score == that.score
        && Objects.equals(maxAge, that.maxAge);
  }

  @Override
  public int hashCode() {
    // An odd multiplier far from 31 keeps "key7"/"value7" series apart.
    return keys.hashCode() * 0x9e3779b1 + Objects.hash(value, score, maxAge);
  }

  @Override
  public String toString() {
    return quoted(keys)
        + " = "
        + Text.quote(value)
        + (score == 0 ? "" : ", score " + score)
        + (maxAge == null ? "" : ", max age " + maxAge);
  }
}
