package dev.earshot.toolkit.mesh;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.spi.Context;

/**
 * Tells when a node should stop doing work for each neighbour, and tell them all at once. Work for
 * each neighbour mends a loss fastest, but what all the nodes do of it grows with their square.
 */
public final class Crowd {
  /** This many links are a crowd on any channel. */
  private static final int ALWAYS_LINKS = 33;

  /** Fewer links than this never are, since each neighbour may then be the only way onward. */
  private static final int MIN_LINKS = 5;

  private static final long SLOW_ROUND_NANOS = MILLISECONDS.toNanos(10);

  private Crowd() {}

  public static boolean isCrowded(Context context) {
    int links = context.links().size();
    return links >= ALWAYS_LINKS
        || (links >= MIN_LINKS && context.roundNanos() >= SLOW_ROUND_NANOS);
  }
}
