package dev.earshot.speed.table;

import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * The XOR of the shared rows' hashes, with its last few changes. They tell a neighbour that is a
 * moment behind from one that differs, and often name the very rows that it has missed.
 */
public final class Digest {
  private static final int MAX_CHANGES = 32;

  private record Change(int before, int after, long key, long time) {}

  private final ArrayDeque<Change> changes = new ArrayDeque<>();
  private int value;

  public int value() {
    return value;
  }

  void flip(int bits, long key, long now) {
    if (bits != 0) {
      if (changes.size() == MAX_CHANGES) {
        changes.removeLast();
      }
      changes.addFirst(new Change(value, value ^ bits, key, now));
      value ^= bits;
    }
  }

  /** Tells whether this was the digest at some moment since then. */
  public boolean hasBeen(int digest, long since) {
    if (digest == value) {
      return true;
    }
    for (Change change : changes) {
      if (change.time - since >= 0 && change.before == digest) {
        return true;
      }
    }
    return false;
  }

  /** Returns the keys whose changes would bring that digest to this one, or none if unknown. */
  public Set<Long> missedBy(int digest) {
    Set<Long> since = new LinkedHashSet<>();
    for (Change change : changes) {
      if ((change.before ^ change.after) == (digest ^ value)) {
        return Set.of(change.key);
      }
      since.add(change.key);
      if (change.before == digest) {
        return since;
      }
    }
    return Set.of();
  }
}
