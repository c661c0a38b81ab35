package dev.earshot.rapid;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The idle streams, in 32 bytes each. There is one for every run that ever broadcast, so that no
 * late copy is taken for news. Past the capacity, the one that has been idle longest is forgotten.
 */
final class IdleStreams {
  private static final int TOKEN = 0;
  private static final int NEXT = 1;
  private static final int ABANDONED_START = 2;
  private static final int ABANDONED_END = 3;
  private static final int FIELDS = 4;

  private final int capacity;
  private long[] fields = {};
  private int size;

  IdleStreams(int capacity) {
    this.capacity = capacity;
  }

  void add(SenderStream stream) {
    if (size == capacity) {
      removeAt(0);
    } else if (size * FIELDS == fields.length) {
      fields = Arrays.copyOf(fields, FIELDS * Math.min(capacity, size + size / 4 + 4));
    }
    int at = FIELDS * size++;
    Arrays.fill(fields, at, at + FIELDS, 0);
    fields[at + TOKEN] = stream.token;
    fields[at + NEXT] = stream.next();
    stream.abandoned.forEach(
        (start, end) -> {
          fields[at + ABANDONED_START] = start;
          fields[at + ABANDONED_END] = end;
        });
  }

  /** Removes the stream and returns it, or null if it is not here. */
  @Nullable SenderStream take(long token) {
    for (int at = FIELDS * (size - 1); at >= 0; at -= FIELDS) {
      if (fields[at + TOKEN] == token) {
        SenderStream stream = SenderStream.idle(token, fields[at + NEXT]);
        stream.abandoned.add(fields[at + ABANDONED_START], fields[at + ABANDONED_END]);
        removeAt(at);
        return stream;
      }
    }
    return null;
  }

  private void removeAt(int at) {
    size--;
    System.arraycopy(fields, at + FIELDS, fields, at, FIELDS * size - at);
  }
}
