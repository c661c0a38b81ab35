package dev.earshot.neighbors.plan;

import dev.earshot.neighbors.NodeClock;
import dev.earshot.spi.Hashes;

/**
 * The latest errors of plans, by the kind of plan and by how far it looked ahead. It is immutable.
 * It assumes no distribution, since most plans hold and the rest fail widely.
 *
 * <p>Errors depend on the place too: a node that heads out of the crowd soon turns back, and one in
 * its middle goes on. Drawn without regard to that, they would scatter the crowd, and make all
 * meetings too unlikely. So a draw prefers the errors of plans that were to end in a like place.
 */
final class PlanErrors {
  /** The kinds of plan that err differently. */
  enum Kind {
    ROUTE,
    /** Dead reckoning of a node on the move. */
    MOVING,
    /** Dead reckoning of a node that stands still, and has moved before. */
    PAUSED,
    /** Dead reckoning of a node that has never been seen to move. */
    PARKED
  }

  /** The number of lead times. Each is twice the one before, so the last is over an hour. */
  static final int LEVELS = 10;

  static final long SHORTEST_LEAD_NANOS = 8 * NodeClock.NANOS_PER_SECOND;
  static final PlanErrors NONE = new PlanErrors(new float[Kind.values().length * LEVELS][0]);

  private static final int MAX_ERRORS = 128;

  /** Where fewer errors are known, a guess makes up the number. */
  private static final int MIN_ERRORS = 16;

  /** The guess is that a node takes a new heading after so many seconds, on average. */
  private static final double GUESSED_LEG_SECONDS = 120;

  private static final double GUESSED_PARKING_SECONDS = 1_200;

  /** A draw takes the likest of so many errors. More would leave too few that are ever taken. */
  private static final int CANDIDATES = 4;

  // The fields of an error: its two parts in units of the scale, and where its plan was to end.
  private static final int AHEAD = 0;
  private static final int ASIDE = 1;
  private static final int BEYOND = 2;
  private static final int BESIDE = 3;
  private static final int FIELDS = 4;

  /** For each kind and level, the fields of its errors, newest first. */
  private final float[][] errors;

  private PlanErrors(float[][] errors) {
    this.errors = errors;
  }

  /** Adds the error of a node that turned out to be in that place. */
  PlanErrors with(Kind kind, int level, Displacement foretold, Point found) {
    float[] old = errors[index(kind, level)];
    float[] more = new float[Math.min(FIELDS * MAX_ERRORS, old.length + FIELDS)];
    Point error = found.minus(foretold.end());
    more[AHEAD] = (float) (error.dot(foretold.ahead()) / foretold.scale());
    more[ASIDE] = (float) (error.dot(foretold.aside()) / foretold.scale());
    more[BEYOND] = (float) foretold.beyond();
    more[BESIDE] = (float) foretold.beside();
    System.arraycopy(old, 0, more, FIELDS, more.length - FIELDS);
    float[][] all = errors.clone();
    all[index(kind, level)] = more;
    return new PlanErrors(all);
  }

  /** Returns the level of a lead time, which lies between two whole ones. */
  static double levelOf(double seconds) {
    double leads = seconds * NodeClock.NANOS_PER_SECOND / SHORTEST_LEAD_NANOS;
    return Math.max(0, Math.min(LEVELS - 1, Math.log(leads) / Math.log(2)));
  }

  /** Returns one place at which the node may turn out to be. The same seed gives the same one. */
  Point draw(Kind kind, double level, Displacement foretold, long seed) {
    int nearest = Math.min(LEVELS - 1, (int) (level + uniform(seed, 0)));
    // A route has no guess but itself, so the errors of shorter leads are the better one.
    int lowest = kind == Kind.ROUTE ? 0 : nearest;
    for (int tried = nearest; tried >= lowest; tried--) {
      float[] known = errors[index(kind, tried)];
      int count = known.length / FIELDS;
      if (uniform(seed, 3 + tried) * MIN_ERRORS < count) {
        int at = likest(known, foretold, seed);
        double scale = foretold.scale();
        return foretold.endOffBy(known[at + AHEAD] * scale, known[at + ASIDE] * scale);
      }
    }
    return kind == Kind.ROUTE ? foretold.end() : guess(kind, foretold, seed);
  }

  /** Returns where the candidate begins whose plan was to end in the likest place. */
  private static int likest(float[] known, Displacement foretold, long seed) {
    int count = known.length / FIELDS;
    int best = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int candidate = 0; candidate < CANDIDATES; candidate++) {
      int at = FIELDS * (int) (uniform(seed, 3 + LEVELS + candidate) * count);
      double beyond = known[at + BEYOND] - foretold.beyond();
      double beside = known[at + BESIDE] - foretold.beside();
      double unlikeness = beyond * beyond + beside * beside;
      if (unlikeness < least) {
        least = unlikeness;
        best = at;
      }
    }
    return best;
  }

  private static Point guess(Kind kind, Displacement foretold, long seed) {
    double mean = kind == Kind.PARKED ? GUESSED_PARKING_SECONDS : GUESSED_LEG_SECONDS;
    double turnAfter = -mean * Math.log(1 - uniform(seed, 1));
    if (turnAfter >= foretold.seconds()) {
      return foretold.end();
    }
    double rest = 1 - turnAfter / foretold.seconds();
    double missed = rest * foretold.metres();
    double strayed = kind == Kind.MOVING ? missed : rest * foretold.scale();
    double heading = 2 * Math.PI * uniform(seed, 2);
    return foretold.endOffBy(strayed * Math.cos(heading) - missed, strayed * Math.sin(heading));
  }

  /** Returns the seed's number of that place, from 0 up to but not including 1. */
  private static double uniform(long seed, int place) {
    return (Hashes.of(seed, place) >>> 11) * 0x1p-53;
  }

  @SuppressWarnings("EnumOrdinal") // The table never leaves this class.
  private static int index(Kind kind, int level) {
    return kind.ordinal() * LEVELS + level;
  }
}
