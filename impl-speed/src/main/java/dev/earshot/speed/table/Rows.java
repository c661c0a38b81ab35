package dev.earshot.speed.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Rows by key, for one writer and any readers. A key's first bits choose its bucket, so a {@link
 * KeyRange} of keys is found without a search.
 */
public final class Rows {
  private static final int BITS = 10;
  private static final Row[] NONE = {};

  private final AtomicReferenceArray<Row[]> buckets;
  private volatile int size;

  Rows() {
    Row[][] empty = new Row[1 << BITS][];
    Arrays.fill(empty, NONE);
    buckets = new AtomicReferenceArray<>(empty);
  }

  public int size() {
    return size;
  }

  public @Nullable Row get(long key) {
    for (Row row : buckets.get(bucketOf(key))) {
      if (row.key == key) {
        return row;
      }
    }
    return null;
  }

  /** Adds the row, in the place of any with its key. */
  void put(Row row) {
    Row[] bucket = buckets.get(bucketOf(row.key));
    int index = 0;
    while (index < bucket.length && bucket[index].key != row.key) {
      index++;
    }
    Row[] copy = Arrays.copyOf(bucket, Math.max(bucket.length, index + 1));
    copy[index] = row;
    publish(bucketOf(row.key), copy);
  }

  void remove(long key) {
    Row[] bucket = buckets.get(bucketOf(key));
    publish(bucketOf(key), Arrays.stream(bucket).filter(r -> r.key != key).toArray(Row[]::new));
  }

  private void publish(int index, Row[] bucket) {
    int grown = size + bucket.length - buckets.getAndSet(index, bucket).length;
    size = grown;
  }

  /** The visitor may put and remove rows. */
  public void forEach(KeyRange range, Consumer<? super Row> visitor) {
    for (int index = bucketOf(range.first()); index <= bucketOf(range.last()); index++) {
      for (Row row : buckets.get(index)) {
        if (range.contains(row.key)) {
          visitor.accept(row);
        }
      }
    }
  }

  public List<Row> in(KeyRange range) {
    List<Row> found = new ArrayList<>();
    forEach(range, found::add);
    return found;
  }

  private static int bucketOf(long key) {
    return (int) (key >>> (Long.SIZE - BITS));
  }
}
