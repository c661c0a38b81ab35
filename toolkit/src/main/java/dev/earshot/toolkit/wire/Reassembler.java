package dev.earshot.toolkit.wire;

import dev.earshot.toolkit.table.BoundedMap;
import java.nio.ByteBuffer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Reassembles several bodies at once. When too many are unfinished, it drops the oldest.
 *
 * @param <K> what tells the fragments of one body from those of others
 */
public final class Reassembler<K> {
  private final BoundedMap<K, Reassembly> unfinished;
  private final int maxLength;

  /** Holds that many unfinished bodies, of at most that many bytes each. */
  public Reassembler(int maxBodies, int maxLength) {
    this.unfinished = new BoundedMap<>(maxBodies);
    this.maxLength = maxLength;
  }

  /** Adds a fragment, and returns its body if that is now whole. */
  public @Nullable ByteBuffer add(K key, Fragment fragment) {
    Reassembly body = unfinished.getOrPut(key, () -> new Reassembly(fragment.count(), maxLength));
    body.add(fragment);
    if (!body.isWhole()) {
      return null;
    }
    unfinished.remove(key);
    return body.join();
  }

  /** Drops the unfinished bodies whose keys match. */
  public void drop(Predicate<K> keys) {
    unfinished.removeIf((key, body) -> keys.test(key));
  }
}
