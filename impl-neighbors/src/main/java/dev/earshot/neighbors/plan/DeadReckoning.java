package dev.earshot.neighbors.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The steady movement that fits the latest reported positions best, by least squares.
 *
 * <p>Few reports follow a turn quickly, and many average the noise out. So it fits ever more of
 * them, and stops before the first fit that one with fewer contradicts.
 *
 * @param middle the mean time of the reports
 * @param place where it is at that time
 * @param velocity in metres a nanosecond
 * @param placeVariance the square of the place's standard error
 * @param velocityVariance the square of the velocity's standard error
 */
record DeadReckoning(
    long middle, Point place, Point velocity, double placeVariance, double velocityVariance) {
  /** A difference of up to this many standard errors is put down to noise. */
  private static final double NOISE_SIGMAS = 2.5;

  /** Fewer reports say nothing of their noise. */
  static final int MIN_NOISE_REPORTS = 5;

  /** A reported position. */
  record Report(long time, Point place) {}

  /** Fits one or more reports. Those that span less than the shortest time give no speed. */
  static DeadReckoning of(List<Report> reports, long shortest) {
    int size = reports.size();
    Report last = reports.get(size - 1);
    double noise = noise(reports);
    List<DeadReckoning> fits = new ArrayList<>();
    for (int count = 1; count < size; ) {
      count = Math.min(size, count + Math.max(1, count / 2));
      List<Report> latest = reports.subList(size - count, size);
      if (last.time() - latest.get(0).time() >= shortest) {
        DeadReckoning longer = fit(latest, noise);
        if (fits.stream().anyMatch(shorter -> shorter.contradicts(longer, last.time()))) {
          break;
        }
        fits.add(longer);
      }
    }
    return fits.isEmpty()
        ? new DeadReckoning(last.time(), last.place(), Point.ZERO, 0, 0)
        : fits.get(fits.size() - 1).withoutNoiseSpeed();
  }

  /**
   * Returns a report's mean squared error, from how far each lies off the line between those before
   * and after. The median leaves turns out; for noise on a plane it is ln 2 times the mean.
   */
  static double noise(List<Report> reports) {
    if (reports.size() < MIN_NOISE_REPORTS) {
      return 0;
    }
    double[] squares = new double[reports.size() - 2];
    for (int i = 0; i < squares.length; i++) {
      Report before = reports.get(i);
      Report report = reports.get(i + 1);
      Report after = reports.get(i + 2);
      double share = (double) (report.time() - before.time()) / (after.time() - before.time());
      Point off = report.place().plus(before.place(), share - 1).plus(after.place(), -share);
      squares[i] = off.dot(off) / (1 + share * share + (1 - share) * (1 - share));
    }
    Arrays.sort(squares);
    return squares[(squares.length - 1) / 2] / StrictMath.log(2);
  }

  private static DeadReckoning fit(List<Report> reports, double noise) {
    int count = reports.size();
    long first = reports.get(0).time();
    long middle = first + reports.stream().mapToLong(report -> report.time() - first).sum() / count;
    Point mean = Point.ZERO;
    for (Report report : reports) {
      mean = mean.plus(report.place(), 1.0 / count);
    }
    Point moment = Point.ZERO;
    double squares = 0;
    for (Report report : reports) {
      double time = (double) (report.time() - middle);
      moment = moment.plus(report.place().minus(mean), time);
      squares += time * time;
    }
    return new DeadReckoning(
        middle, mean, moment.times(1 / squares), noise / count, noise / squares);
  }

  private boolean contradicts(DeadReckoning other, long time) {
    return at(time).distanceTo(other.at(time)) > uncertaintyAt(time)
        || velocity.distanceTo(other.velocity) > NOISE_SIGMAS * Math.sqrt(velocityVariance);
  }

  /** Returns a fit that stands still if noise alone could explain its speed. */
  private DeadReckoning withoutNoiseSpeed() {
    return velocity.length() > NOISE_SIGMAS * Math.sqrt(velocityVariance)
        ? this
        : new DeadReckoning(middle, place, Point.ZERO, placeVariance, velocityVariance);
  }

  Point at(long time) {
    return place.plus(velocity, (double) (time - middle));
  }

  private double uncertaintyAt(long time) {
    double lever = (double) (time - middle);
    return NOISE_SIGMAS * Math.sqrt(placeVariance + velocityVariance * lever * lever);
  }

  /** Tells whether the track is farther off at that time than tolerance and noise allow. */
  boolean refutes(Track track, long time, double tolerance) {
    double off = track.at(time).distanceTo(Fix.of(time, at(time)).place());
    return off > tolerance + 2 * uncertaintyAt(time); // The track came from noisy reports too.
  }
}
