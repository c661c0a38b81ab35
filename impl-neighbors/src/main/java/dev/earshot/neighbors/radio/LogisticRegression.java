package dev.earshot.neighbors.radio;

import java.util.List;

/**
 * A Bayesian logistic regression that learns case by case, as an extended Kalman filter does. It
 * knows how unsure its weights are, and keeps its chances nearer to a half where it has seen little
 * (MacKay, "The evidence framework applied to classification networks", 1992). It is immutable.
 */
final class LogisticRegression {
  /**
   * The share of its first variance that a weight regains with each lesson, so that it can adapt.
   */
  private static final double DRIFT = 1e-4;

  /** The features of one case, and what came of it. */
  @SuppressWarnings("ArrayRecordComponent") // Cases are never compared.
  record Case(double[] features, boolean outcome) {}

  private final double[] priorDeviations;
  private final double[] weights;
  private final double[] covariance;

  private LogisticRegression(double[] priorDeviations, double[] weights, double[] covariance) {
    this.priorDeviations = priorDeviations;
    this.weights = weights;
    this.covariance = covariance;
  }

  /** Returns one that has seen no case, from each weight's mean and standard deviation. */
  static LogisticRegression prior(double[] means, double[] deviations) {
    int size = means.length;
    double[] covariance = new double[size * size];
    for (int i = 0; i < size; i++) {
      covariance[i * size + i] = deviations[i] * deviations[i];
    }
    return new LogisticRegression(deviations, means, covariance);
  }

  static double chance(double logOdds) {
    return 1 / (1 + Math.exp(-logOdds));
  }

  double logOdds(double[] features) {
    return logOdds(features, dot(features, covarianceTimes(features)));
  }

  private double logOdds(double[] features, double variance) {
    return dot(features, weights) / Math.sqrt(1 + Math.PI * variance / 8);
  }

  /** Returns the regression after a lesson, each of whose cases counts for that share of one. */
  LogisticRegression learn(List<Case> cases, double worth) {
    LogisticRegression next =
        new LogisticRegression(priorDeviations, weights.clone(), covariance.clone());
    next.drift();
    for (Case seen : cases) {
      next.update(seen, worth);
    }
    return next;
  }

  /** The limit keeps a weight whose feature never shows from growing ever less sure. */
  private void drift() {
    for (int i = 0; i < weights.length; i++) {
      double limit = priorDeviations[i] * priorDeviations[i];
      int diagonal = i * weights.length + i;
      covariance[diagonal] = Math.min(limit, covariance[diagonal] + DRIFT * limit);
    }
  }

  private void update(Case seen, double worth) {
    double[] gain = covarianceTimes(seen.features());
    double variance = dot(seen.features(), gain);
    double chance = chance(logOdds(seen.features(), variance));
    double information = worth * chance * (1 - chance);
    double damping = 1 + information * variance;
    double step = worth * ((seen.outcome() ? 1 : 0) - chance) / damping;
    for (int i = 0; i < gain.length; i++) {
      weights[i] += step * gain[i];
      double shrink = gain[i] * information / damping;
      for (int j = 0; j < gain.length; j++) {
        covariance[i * gain.length + j] -= shrink * gain[j];
      }
    }
  }

  private double[] covarianceTimes(double[] features) {
    double[] product = new double[features.length];
    for (int i = 0; i < features.length; i++) {
      if (features[i] != 0) {
        for (int j = 0; j < features.length; j++) {
          product[j] += features[i] * covariance[i * features.length + j];
        }
      }
    }
    return product;
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
