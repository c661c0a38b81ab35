package dev.earshot.rapid;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The idle streams, in 16 bytes each. There is one for every run that ever broadcast, so that no
 * late copy is taken for news. Past the capacity, the one that has been idle longest is forgotten.
 */
final class IdleStreams {
  private final int capacity;
  private long[] tokens = {};
  private long[] nextNumbers = {};
  private int size;

  IdleStreams(int capacity) {
    this.capacity = capacity;
  }

  void add(SenderStream stream) {
    if (size == capacity) {
      removeAt(0);
    } else if (size == tokens.length) {
      tokens = Arrays.copyOf(tokens, Math.min(capacity, size + size / 4 + 4));
      nextNumbers = Arrays.copyOf(nextNumbers, tokens.length);
    }
    tokens[size] = stream.token;
    nextNumbers[size++] = stream.next();
  }

  /** Removes the stream and returns it, or null if it is not here. */
  @Nullable SenderStream take(long token) {
    for (int i = size - 1; i >= 0; i--) {
      if (tokens[i] == token) {
        SenderStream stream = SenderStream.idle(token, nextNumbers[i]);
        removeAt(i);
        return stream;
      }
    }
    return null;
  }

  private void removeAt(int index) {
    size--;
    System.arraycopy(tokens, index + 1, tokens, index, size - index);
    System.arraycopy(nextNumbers, index + 1, nextNumbers, index, size - index);
  }
}
