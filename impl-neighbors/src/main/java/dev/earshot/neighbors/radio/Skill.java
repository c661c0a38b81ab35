package dev.earshot.neighbors.radio;

/**
 * How far a regression's forecasts have beaten the base rate. Where the features say nothing, as
 * for a time that is several links' lengths away, a regression still finds patterns in the few
 * cases that it has. So its forecasts are drawn to the base rate, but for the share that has proved
 * itself on cases that it had not seen.
 *
 * <p>A forecast's <em>claim</em> is how far it lay above the base rate of its day, and a case's
 * <em>surprise</em> is how far its outcome did. All sums fade.
 *
 * @param gain the sum of claim times surprise
 * @param gainVariance the sum of the squares of those products
 * @param claims the sum of the squared claims
 */
record Skill(double cases, double cameTrue, double gain, double gainVariance, double claims) {
  static final Skill UNTRIED = new Skill(0, 0, 0, 0, 0);

  /** With so many cases, the base rate counts as much as the regression and its prior. */
  private static final double PRIOR_CASES = 8;

  /** What is left of the sums after each case. */
  private static final double KEPT = 0.9995;

  /** The standard errors by which the gain is marked down. Cases overlap, so this is mild. */
  private static final double DOUBT = 2;

  double claim(double logOdds) {
    return (LogisticRegression.chance(logOdds) - baseRate()) * experience();
  }

  Skill after(double claim, boolean outcome) {
    double truth = outcome ? 1 : 0;
    double product = claim * (truth - baseRate());
    return new Skill(
        KEPT * cases + 1,
        KEPT * cameTrue + truth,
        KEPT * gain + product,
        KEPT * KEPT * gainVariance + product * product,
        KEPT * claims + claim * claim);
  }

  /** Returns the log odds, less the part that is unproven. */
  double temper(double logOdds) {
    double proven = claims == 0 ? 0 : (gain - DOUBT * Math.sqrt(gainVariance)) / claims;
    double unproven = experience() * (1 - Math.max(0, Math.min(1, proven)));
    return logOdds + unproven * (Math.log(baseRate() / (1 - baseRate())) - logOdds);
  }

  private double baseRate() {
    return (cameTrue + 0.5) / (cases + 1);
  }

  private double experience() {
    return cases / (cases + PRIOR_CASES);
  }
}
