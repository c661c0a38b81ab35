package dev.earshot.toolkit.time;

/** A token bucket, for sends that no acknowledgement paces. Its unit need not be bytes. */
public final class Pacer {
  private final double nanosPerByte;
  private final long burstNanos;
  private long emptyAt;

  /** Allows a steady rate, and after a pause a burst. */
  public Pacer(int bytesPerSecond, int burstBytes, long now) {
    nanosPerByte = 1e9 / bytesPerSecond;
    burstNanos = (long) (burstBytes * nanosPerByte);
    emptyAt = now;
  }

  /** Returns how long the next send must wait; 0 if it may go now. */
  public long delayNanos(long now) {
    return Math.max(0, emptyAt - now - burstNanos);
  }

  /** Counts bytes as sent, whether or not they waited for their turn. */
  public void sent(long bytes, long now) {
    emptyAt = now + Math.max(0, emptyAt - now) + (long) (bytes * nanosPerByte);
  }
}
