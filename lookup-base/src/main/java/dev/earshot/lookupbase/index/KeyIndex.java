package dev.earshot.lookupbase.index;

import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.spi.Hashes;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Finds items by the hashes of their offers' keys, in the order in which they were added.
 *
 * @param <T> what stands for an offer
 */
public final class KeyIndex<T> {
  /** Most keys have one item, and hold it in an immutable set a tenth the size of a linked one. */
  private final Map<Long, Set<T>> byKey = new HashMap<>();

  /** Files the item under each of the offer's keys. */
  public void add(Offer offer, T item) {
    for (String key : offer.keys()) {
      byKey.merge(
          Hashes.of(key),
          Set.of(item),
          (earlier, one) -> {
            Set<T> all = earlier instanceof LinkedHashSet ? earlier : new LinkedHashSet<>(earlier);
            all.add(item);
            return all;
          });
    }
  }

  /** Undoes {@link #add}. */
  public void remove(Offer offer, T item) {
    for (String key : offer.keys()) {
      long hash = Hashes.of(key);
      Collection<T> items = under(hash);
      if (items.size() > 1) {
        items.remove(item);
      } else if (items.contains(item)) {
        byKey.remove(hash);
      }
    }
  }

  /** Returns a new list that holds every item that matches, and maybe others. */
  public List<T> candidates(Query query) {
    List<Collection<T>> lists = query.keys().stream().map(key -> under(Hashes.of(key))).toList();
    if (!query.isAnyOf()) {
      return new ArrayList<>(
          lists.stream().min(Comparator.comparingInt(Collection::size)).orElseThrow());
    }
    Set<T> union = new LinkedHashSet<>();
    lists.forEach(union::addAll);
    return new ArrayList<>(union);
  }

  Collection<T> under(long keyHash) {
    return byKey.getOrDefault(keyHash, Set.of());
  }
}
