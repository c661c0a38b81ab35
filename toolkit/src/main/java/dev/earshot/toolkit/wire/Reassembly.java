package dev.earshot.toolkit.wire;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.TreeMap;

/**
 * Gathers the fragments of one body, in any order. It takes memory only for those that have come.
 */
public final class Reassembly {
  private final Map<Integer, Fragment> fragments = new TreeMap<>();
  private final int count;
  private final int maxLength;
  private int length;

  /** Expects a body of that many fragments and at most that many bytes. */
  public Reassembly(int count, int maxLength) {
    this.count = count;
    this.maxLength = maxLength;
  }

  /** Adds a fragment and tells whether it was new. One that contradicts the others is malformed. */
  public boolean add(Fragment fragment) {
    Wire.require(fragment.count() == count, "fragments disagree on their count");
    if (fragments.containsKey(fragment.index())) {
      return false;
    }
    Wire.require(length + fragment.length() <= maxLength, "body past the limit");
    fragments.put(fragment.index(), fragment);
    length += fragment.length();
    return true;
  }

  public boolean isWhole() {
    return fragments.size() == count;
  }

  /** Returns the indexes of the fragments that have not come. */
  public Ranges missing() {
    Ranges missing = new Ranges();
    int next = 0;
    for (int index : fragments.keySet()) {
      missing.add(next, index);
      next = index + 1;
    }
    missing.add(next, count);
    return missing;
  }

  /** Returns the whole body in a new buffer. */
  public ByteBuffer join() {
    if (!isWhole()) {
      throw new IllegalStateException("Fragments are missing: " + missing());
    }
    ByteBuffer body = ByteBuffer.allocate(length);
    fragments.values().forEach(fragment -> body.put(fragment.bytes()));
    return body.flip();
  }
}
