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
 * apart the higher number wins, so that any two parts of a network can rejoin. Such a jump is
 * accepted only after several frames in a row, so that one stray frame cannot cause it.
 */
final class PhaseNumber {
  /** The frames in a row that make a jump credible. */
  static final int FRAMES_TO_ACCEPT_JUMP = 3;

  private static final int MAX_STEP = 1_024;

  private final Map<Link, Integer> jumps = new HashMap<>();
  private final Counter phases;
  private final Counter implausible;
  private int value;

  PhaseNumber(Context context) {
    phases = context.counter("presence.phases");
    implausible = context.counter("presence.phases.absurd");
  }

  static boolean areClose(int one, int other) {
    return Math.abs((short) (one - other)) <= MAX_STEP;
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
      if (!jumps.isEmpty()) {
        forget(from);
      }
      if (ahead <= 0 || ahead > MAX_STEP) {
        return false;
      }
    } else if (jumps.merge(from, 1, Integer::sum) < FRAMES_TO_ACCEPT_JUMP) {
      implausible.increment();
      return false;
    }
    enter(theirs);
    return true;
  }

  void forget(Link link) {
    jumps.remove(link);
  }

  private void enter(int phase) {
    value = phase;
    jumps.clear();
    phases.increment();
  }
}
