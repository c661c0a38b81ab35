package dev.earshot;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What to look up. */
public final class Query {
  private final Set<String> keys;

  private Query(Set<String> keys) {
    this.keys = keys;
  }

  /** Returns a query for offers that have all of the keys. */
  public static Query of(String... keys) {
    return new Query(Offer.checkKeys(List.of(keys)));
  }

  /** Returns the keys, in NFC. */
  public Set<String> keys() {
    return keys;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Query that && keys.equals(that.keys);
  }

  @Override
  public int hashCode() {
    return keys.hashCode();
  }
}
