package dev.earshot.core.link;

/**
 * Detects that many neighbours close at once. Their goodbyes then collide, so the node cannot count
 * on having heard them all.
 */
final class GoodbyeWave {
  private static final int MIN_GOODBYES = 4;

  private final long durationNanos;
  private int goodbyes;
  private long beganAt;

  GoodbyeWave(long durationNanos) {
    this.durationNanos = durationNanos;
  }

  /** Counts a goodbye of which an earlier copy was lost, and tells whether it makes a wave. */
  boolean onLateGoodbye(long now) {
    if (goodbyes == 0 || now - beganAt > durationNanos) {
      goodbyes = 0;
      beganAt = now;
    }
    return ++goodbyes == MIN_GOODBYES;
  }

  /** Tells whether a neighbour fell silent with the last wave. */
  boolean tookAlong(Neighbor neighbor) {
    long before = beganAt - neighbor.lastHeardAt();
    return goodbyes >= MIN_GOODBYES && before >= 0 && before < neighbor.silenceNanos();
  }
}
