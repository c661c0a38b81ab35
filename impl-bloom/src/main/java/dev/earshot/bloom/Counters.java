package dev.earshot.bloom;

/**
 * The state of one cell, packed into 16 bits.
 *
 * <p>Its age is the paper's counter: one more for each hop, and for each interval without news. Its
 * lag is how far the age is above its recent low. The low gives a distance that lost beacons do not
 * disturb, and a lag that keeps growing means that the node has gone.
 */
final class Counters {
  static final int MAX_BITS = 8;
  static final int SET = 1 << 15;

  private static final int MAX_LAG = 15;
  private static final int FADING_LAG = 4;

  private Counters() {}

  static int of(int age, int lag) {
    return SET | Math.max(0, Math.min(lag, MAX_LAG)) << MAX_BITS | age;
  }

  static int age(int state) {
    return state & 0xff;
  }

  static int lag(int state) {
    return state >> MAX_BITS & MAX_LAG;
  }

  static int hops(int state) {
    return age(state) - lag(state) + 1;
  }

  static boolean isFading(int lag) {
    return lag >= FADING_LAG;
  }

  /** Returns the state after a neighbour has told that age. */
  static int merged(int state, int age) {
    if (state == 0) {
      return of(age, 0);
    }
    return age < age(state) ? of(age, lag(state) - (age(state) - age)) : state;
  }

  /** Returns the state an interval later. Relaxing lets the low follow a node that moves away. */
  static int aged(int state, boolean relax) {
    return of(age(state) + 1, lag(state) + (relax && lag(state) > 0 ? 0 : 1));
  }
}
