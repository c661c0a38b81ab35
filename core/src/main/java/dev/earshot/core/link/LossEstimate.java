package dev.earshot.core.link;

/** The share of a neighbour's multicasts that go missing, from the gaps in its counter. */
final class LossEstimate {
  private static final double WINDOW_DATAGRAMS = 64;
  private static final int MAX_COUNTED_GAP = 8;

  private double sent;
  private double lost;

  /** Notes an arrival that skipped so many others. A long gap is an outage, and counts in part. */
  void arrived(int skipped) {
    if (skipped < 0) {
      lost = Math.max(0, lost - 1);
      return;
    }
    int missing = Math.min(skipped, MAX_COUNTED_GAP);
    sent += missing + 1;
    lost += missing;
    if (sent > WINDOW_DATAGRAMS) {
      lost *= WINDOW_DATAGRAMS / sent;
      sent = WINDOW_DATAGRAMS;
    }
  }

  void forgetLosses() {
    lost = 0;
  }

  double value() {
    return lost / Math.max(sent, 8);
  }

  /** Returns a loss that the true one is unlikely to exceed, given how few the samples are. */
  double upperBound() {
    double loss = (lost + 0.5) / (sent + 2);
    return Math.min(0.95, loss + Math.sqrt(loss * (1 - loss) / (sent + 2)));
  }
}
