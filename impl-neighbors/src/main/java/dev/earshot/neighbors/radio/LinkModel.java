package dev.earshot.neighbors.radio;

import dev.earshot.NodeId;
import dev.earshot.neighbors.radio.LogisticRegression.Case;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * The odds that a peer is a neighbour one horizon ahead: one regression for neighbours, and one for
 * former ones.
 *
 * <p>The priors are wide, and give only directions: what has lasted tends to last, a late beacon
 * and rising loss are bad signs, those met often come back, and those who said goodbye do not. The
 * node's own links set the rest.
 */
record LinkModel(long horizon, Estimator staying, Estimator returning) {
  // The features, by their places. The age is the logarithm of the time since the link came up or
  // went down, in horizons. Triangular bumps along it let the odds bend, as they do where links
  // have a typical length.
  private static final int CONSTANT = 0;
  private static final int AGE = 1;
  private static final int LEAVING = 2;
  private static final int LOSS = 3;
  private static final int LOSS_TREND = 4;
  private static final int SHARE_TOGETHER = 5;
  private static final int MEETINGS = 6;
  private static final int FIRST_BUMP = 7;
  private static final int BUMPS = 5;

  private static final double BUMP_SPACING = 1.5;
  private static final double MIN_AGE = -4.5;
  private static final double MAX_AGE = 6;

  private static final double[] DEVIATIONS = {1.5, 0.5, 1.5, 2, 4, 2, 0.5, 0.7, 0.7, 0.7, 0.7, 0.7};
  private static final Estimator STAYING =
      new Estimator(
          LogisticRegression.prior(
              new double[] {0, 0.5, -2, -1, -4, 1, 0, 0, 0, 0, 0, 0}, DEVIATIONS),
          Skill.UNTRIED);
  private static final Estimator RETURNING =
      new Estimator(
          LogisticRegression.prior(
              new double[] {-2, -0.5, -3, 0, 0, 2, 0.25, 0, 0, 0, 0, 0}, DEVIATIONS),
          Skill.UNTRIED);

  /** Samples overlap in time, so each case says less than an independent one would. */
  private static final double CASE_WORTH = 0.5;

  /** A regression, and how far it is to be believed. */
  record Estimator(LogisticRegression regression, Skill skill) {}

  /** The records of one moment, with the {@link Skill#claim} that the model then made of each. */
  static final class Trial {
    final long time;
    private final List<PeerRecord> peers;
    private final float[] claims;

    private Trial(long time, List<PeerRecord> peers, float[] claims) {
      this.time = time;
      this.peers = peers;
      this.claims = claims;
    }
  }

  static LinkModel untrained(long horizon) {
    return new LinkModel(horizon, STAYING, RETURNING);
  }

  double logOdds(PeerRecord peer, long now) {
    Estimator estimator = peer.linked() ? staying : returning;
    return estimator.skill().temper(estimator.regression().logOdds(features(peer, now)));
  }

  Trial trial(List<PeerRecord> peers, long now) {
    float[] claims = new float[peers.size()];
    for (int i = 0; i < claims.length; i++) {
      Estimator estimator = peers.get(i).linked() ? staying : returning;
      double logOdds = estimator.regression().logOdds(features(peers.get(i), now));
      claims[i] = (float) estimator.skill().claim(logOdds);
    }
    return new Trial(now, peers, claims);
  }

  /** Learns from a trial, and from who was a neighbour one horizon after it. */
  LinkModel learn(Trial trial, Set<NodeId> later) {
    return new LinkModel(
        horizon, learn(staying, true, trial, later), learn(returning, false, trial, later));
  }

  private Estimator learn(Estimator before, boolean linked, Trial trial, Set<NodeId> later) {
    List<Case> cases = new ArrayList<>();
    Skill skill = before.skill();
    for (int i = 0; i < trial.peers.size(); i++) {
      PeerRecord peer = trial.peers.get(i);
      if (peer.linked() == linked) {
        boolean outcome = later.contains(peer.id());
        cases.add(new Case(features(peer, trial.time), outcome));
        skill = skill.after(trial.claims[i], outcome);
      }
    }
    return cases.isEmpty()
        ? before
        : new Estimator(before.regression().learn(cases, CASE_WORTH), skill);
  }

  private double[] features(PeerRecord peer, long now) {
    double horizons = (double) Math.max(1, now - peer.since()) / horizon;
    double age = Math.max(MIN_AGE, Math.min(MAX_AGE, Math.log(horizons)));
    double[] features = new double[FIRST_BUMP + BUMPS];
    features[CONSTANT] = 1;
    features[AGE] = age;
    features[LEAVING] = peer.leaving() ? 1 : 0;
    features[LOSS] = peer.loss();
    features[LOSS_TREND] = peer.loss() - peer.usualLoss();
    features[SHARE_TOGETHER] =
        (double) peer.together() / (Math.max(0, now - peer.firstMet()) + horizon);
    features[MEETINGS] = Math.log(Math.max(1, peer.meetings()));
    for (int i = 0; i < BUMPS; i++) {
      double centre = i - (BUMPS - 1) / 2.0;
      features[FIRST_BUMP + i] = Math.max(0, 1 - Math.abs(age / BUMP_SPACING - centre));
    }
    return features;
  }
}
