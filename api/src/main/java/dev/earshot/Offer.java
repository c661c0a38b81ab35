package dev.earshot;

import dev.earshot.spi.Limits;
import java.util.Collection;
import java.util.Collections;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A value of up to 4 KiB that others can find under any of up to 64 keys. */
public final class Offer {
  private final Set<String> keys;
  private final String value;

  private Offer(Set<String> keys, String value) {
    this.keys = keys;
    this.value = value;
  }

  /** Returns an offer with one key. */
  public static Offer of(String key, String value) {
    return of(Set.of(key), value);
  }

  /** Returns an offer with several keys. */
  public static Offer of(Set<String> keys, String value) {
    return new Offer(checkKeys(keys), Limits.text("offer value", value, Limits.OFFER_VALUE_BYTES));
  }

  static Set<String> checkKeys(Collection<String> keys) {
    Set<String> checked = new TreeSet<>();
    keys.forEach(key -> checked.add(Limits.name("key", key, Limits.KEY_BYTES)));
    if (checked.isEmpty() || checked.size() > Limits.OFFER_KEYS) {
      throw new IllegalArgumentException(
          "There are " + checked.size() + " keys; the limit is 1 to " + Limits.OFFER_KEYS);
    }
    return Collections.unmodifiableSet(checked);
  }

  /** Returns the keys, in NFC. */
  public Set<String> keys() {
    return keys;
  }

  /** Returns the value. */
  public String value() {
    return value;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Offer that && keys.equals(that.keys) && value.equals(that.value);
  }

  @Override
  public int hashCode() {
    return Objects.hash(keys, value);
  }
}
