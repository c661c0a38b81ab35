package dev.earshot.toolkit;

/** Spaces out pieces for which no acknowledgement sets the pace: a token bucket. */
public final class Pacer {
  private final double nanosPerByte;
  private final long burstNanos;
  private long paidUntil;

  /** Allows a steady rate, and after a pause a burst. */
  public Pacer(int bytesPerSecond, int burstBytes, long now) {
    nanosPerByte = 1e9 / bytesPerSecond;
    burstNanos = (long) (burstBytes * nanosPerByte);
    paidUntil = now;
  }

  /** Returns how long the next piece must wait; 0 if it may go now. */
  public long delay(long now) {
    return Math.max(0, paidUntil - now - burstNanos);
  }

  /** Counts bytes as sent, whether or not they waited for their turn. */
  public void sent(long bytes, long now) {
    paidUntil = now + Math.max(0, paidUntil - now) + (long) (bytes * nanosPerByte);
  }
}
