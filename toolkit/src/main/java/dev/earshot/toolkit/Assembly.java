package dev.earshot.toolkit;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.TreeMap;

/** Gathers the pieces of one body, in any order. It takes memory only for those that have come. */
public final class Assembly {
  private final Map<Integer, Piece> pieces = new TreeMap<>();
  private final int count;
  private final int maxLength;
  private int length;

  /** Expects a body of that many pieces and at most that many bytes. */
  public Assembly(int count, int maxLength) {
    this.count = count;
    this.maxLength = maxLength;
  }

  /** Adds a piece and tells whether it was new. One that contradicts the others is malformed. */
  public boolean add(Piece piece) {
    Wire.require(piece.count() == count, "pieces disagree on their count");
    if (pieces.containsKey(piece.index())) {
      return false;
    }
    Wire.require(length + piece.length() <= maxLength, "body past the limit");
    pieces.put(piece.index(), piece);
    length += piece.length();
    return true;
  }

  public boolean isWhole() {
    return pieces.size() == count;
  }

  /** Returns the indexes of the pieces that have not come. */
  public Ranges missing() {
    Ranges missing = new Ranges();
    int next = 0;
    for (int index : pieces.keySet()) {
      missing.add(next, index);
      next = index + 1;
    }
    missing.add(next, count);
    return missing;
  }

  /** Returns the whole body in a new buffer. */
  public ByteBuffer join() {
    if (!isWhole()) {
      throw new IllegalStateException("Pieces are missing: " + missing());
    }
    ByteBuffer body = ByteBuffer.allocate(length);
    pieces.values().forEach(piece -> piece.writeBytes(body));
    return body.flip();
  }
}
