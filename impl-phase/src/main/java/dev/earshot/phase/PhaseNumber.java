package dev.earshot.phase;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Link;
import java.util.HashMap;
import java.util.Map;

/**
 * The node's 16-bit phase, and the rule for following a neighbour's.
 *
 * <p>Of two phases that are close, the later one wins, across the wrap too. Of two that are far
 * apart the higher number wins, so that any two parts of a network can rejoin. Such a leap is
 * absurd until the neighbour has stood by it, which one stray frame does not.
 */
final class PhaseNumber {
  /** The frames in a row that make a leap credible. */
  static final int SIGHTINGS = 3;

  private static final int CLOSE = 1_024;

  private final Map<Link, Integer> leaps = new HashMap<>();
  private final Counter phases;
  private final Counter absurd;
  private int value;

  PhaseNumber(Context context) {
    phases = context.counter("presence.phases");
    absurd = context.counter("presence.phases.absurd");
  }

  static boolean areClose(int one, int other) {
    return Math.abs((short) (one - other)) <= CLOSE;
  }

  int value() {
    return value;
  }

  void advance() {
    enter((value + 1) & 0xffff);
  }

  /** Catches up with the neighbour if it is ahead, and tells whether it was. */
  boolean follow(Link from, int theirs) {
    int ahead = (short) (theirs - value);
    if (areClose(theirs, value) || theirs < value) {
      if (!leaps.isEmpty()) {
        forget(from);
      }
      if (ahead <= 0 || ahead > CLOSE) {
        return false;
      }
    } else if (leaps.merge(from, 1, Integer::sum) < SIGHTINGS) {
      absurd.increment();
      return false;
    }
    enter(theirs);
    return true;
  }

  void forget(Link link) {
    leaps.remove(link);
  }

  private void enter(int phase) {
    value = phase;
    leaps.clear();
    phases.increment();
  }
}
