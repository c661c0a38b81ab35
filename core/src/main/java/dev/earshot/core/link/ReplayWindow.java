package dev.earshot.core.link;

/** Remembers which of a sender's last 64 counter values have arrived. Counters wrap. */
final class ReplayWindow {
  /** The result for a value that has arrived before, or is too old to tell. */
  static final int DUPLICATE = Integer.MIN_VALUE;

  private int highest;
  private long arrived;

  /** Returns how many values this one skips: -1 if it fills a gap, or else {@link #DUPLICATE}. */
  int accept(int counter) {
    int ahead = arrived == 0 ? 1 : counter - highest;
    if (ahead > 0) {
      arrived = (ahead < Long.SIZE ? arrived << ahead : 0) | 1;
      highest = counter;
      return ahead - 1;
    }
    if (ahead <= -Long.SIZE || (arrived >>> -ahead & 1) != 0) {
      return DUPLICATE;
    }
    arrived |= 1L << -ahead;
    return -1;
  }
}
