package dev.earshot.neighbors;

import java.util.List;

/**
 * The steady movement that fits some reported positions best, by least squares.
 *
 * @param middle the mean time of the reports
 * @param place where it is at that time
 * @param velocity in metres a nanosecond
 * @param placeVariance the square of the place's standard error
 * @param velocityVariance the square of the velocity's standard error
 */
record Reckoning(
    long middle, Point place, Point velocity, double placeVariance, double velocityVariance) {
  /** The standard errors that scatter is taken to explain. */
  private static final double SCATTER = 3;

  /** Fits one or more reports. If they span less than the shortest time, it stands at the last. */
  static Reckoning fit(List<Fix> reports, long shortest) {
    int count = reports.size();
    Fix last = reports.get(count - 1);
    if (last.time() - reports.get(0).time() < shortest) {
      return new Reckoning(last.time(), last.place(), Point.ZERO, 0, 0);
    }
    long middle =
        last.time() + reports.stream().mapToLong(fix -> fix.time() - last.time()).sum() / count;
    List<Point> places = reports.stream().map(Fix::place).toList();
    Point mean = places.stream().reduce(Point.ZERO, (sum, next) -> sum.plus(next, 1.0 / count));
    Point moment = Point.ZERO;
    double timeSquares = 0;
    double placeSquares = 0;
    for (int i = 0; i < count; i++) {
      double time = (double) (reports.get(i).time() - middle);
      Point offset = places.get(i).minus(mean);
      moment = moment.plus(offset, time);
      timeSquares += time * time;
      placeSquares += offset.dot(offset);
    }
    Point velocity = moment.times(1 / timeSquares);
    double variance =
        count < 3 ? 0 : Math.max(0, placeSquares - velocity.dot(moment)) / (count - 2);
    return new Reckoning(middle, mean, velocity, variance / count, variance / timeSquares);
  }

  Point at(long time) {
    return place.plus(velocity, (double) (time - middle));
  }

  /** Tells whether the track is farther off at that time than tolerance and scatter allow. */
  boolean refutes(Track track, long time, double tolerance) {
    double lever = (double) (time - middle);
    double error = Math.sqrt(placeVariance + velocityVariance * lever * lever);
    return track.at(time).distanceTo(Fix.of(time, at(time)).place()) > tolerance + SCATTER * error;
  }
}
