package dev.earshot.neighbors.plan;

import dev.earshot.neighbors.NeighborInterval;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Where a node is over time: straight legs at steady speeds. A long leg is bent along its great
 * circle, so that it stays on the ground. Outside its time, a track gives the nearer of its ends.
 */
public final class Track {
  public static final Track NONE = new Track(new long[0], new Point[0]);

  /** A straight leg of this many metres runs at most 8 cm below the ground. */
  private static final double MAX_LEG_METRES = 2_000;

  /** The most bends added to one track; a longer one gets longer legs. */
  private static final int MAX_BENDS = 4_096;

  private final long[] times;
  private final Point[] places;

  private Track(long[] times, Point[] places) {
    this.times = times;
    this.places = places;
  }

  /** Returns the track through fixes whose times do not fall. */
  public static Track of(List<Fix> fixes) {
    if (fixes.isEmpty()) {
      return NONE;
    }
    List<Point> ups = fixes.stream().map(Fix::up).toList();
    double[] angles = new double[ups.size()];
    for (int i = 1; i < angles.length; i++) {
      angles[i] = 2 * StrictMath.asin(Math.min(1, ups.get(i).distanceTo(ups.get(i - 1)) / 2));
    }
    double step =
        Math.max(
            MAX_LEG_METRES / Point.EARTH_RADIUS_METRES, Arrays.stream(angles).sum() / MAX_BENDS);
    int size = Arrays.stream(angles).mapToInt(angle -> (int) (angle / step) + 1).sum();
    long[] times = new long[size];
    Point[] places = new Point[size];
    int next = 0;
    for (int i = 0; i < angles.length; i++) {
      int legs = (int) (angles[i] / step) + 1;
      for (int leg = 1; leg < legs; leg++) {
        double share = (double) leg / legs;
        long from = fixes.get(i - 1).time();
        times[next] = from + (long) (share * (fixes.get(i).time() - from));
        places[next++] = turn(ups.get(i - 1), ups.get(i), share * angles[i]).ground();
      }
      times[next] = fixes.get(i).time();
      places[next++] = ups.get(i).ground();
    }
    for (int i = 1; i < size; i++) {
      times[i] = Math.max(times[i], times[i - 1] + 1);
    }
    return new Track(times, places);
  }

  /** Turns one unit vector towards another. Between opposite ones, any way is the shortest. */
  private static Point turn(Point from, Point towards, double angle) {
    Point side = towards.plus(from, -from.dot(towards));
    if (side.length() < 1e-9) {
      return turn(from, Math.abs(from.z()) < 0.5 ? Point.up(90, 0) : Point.up(0, 0), angle);
    }
    return from.times(StrictMath.cos(angle)).plus(side, StrictMath.sin(angle) / side.length());
  }

  public int size() {
    return times.length;
  }

  /** Returns the first time that it covers. */
  long start() {
    return times.length == 0 ? NeighborInterval.FOREVER : times[0];
  }

  /** Returns the first time after it. */
  public long end() {
    return times.length == 0 ? NeighborInterval.FOREVER : times[times.length - 1] + 1;
  }

  public boolean covers(long time) {
    return start() <= time && time < end();
  }

  /** Returns the place at a time. The track must not be {@link #NONE}. */
  public Point at(long time) {
    int next = indexAfter(time);
    if (next == 0 || next == times.length) {
      return places[Math.max(0, next - 1)];
    }
    double share = (double) (time - times[next - 1]) / (times[next] - times[next - 1]);
    return places[next - 1].plus(places[next].minus(places[next - 1]), share);
  }

  /** Returns a track that is the same from a time that it covers on, for so many points at most. */
  Track from(long time, int points) {
    if (times.length <= points) {
      return this;
    }
    int first = Math.max(0, indexAfter(time) - 1);
    int last = Math.min(times.length, first + points);
    return new Track(
        Arrays.copyOfRange(times, first, last), Arrays.copyOfRange(places, first, last));
  }

  /** Returns the first later time at which its speed or heading may change. */
  long nextBend(long time) {
    int next = indexAfter(time);
    return next == times.length ? NeighborInterval.FOREVER : times[next];
  }

  private int indexAfter(long time) {
    int found = Arrays.binarySearch(times, time);
    return found < 0 ? ~found : found + 1;
  }

  /**
   * Returns the unknown intervals of a node on this track: the times from then on that it leaves
   * out.
   */
  public List<NeighborInterval> gaps(long from) {
    List<NeighborInterval> gaps = new ArrayList<>();
    NeighborInterval.append(gaps, NeighborInterval.unknown(from, start()));
    NeighborInterval.append(
        gaps, NeighborInterval.unknown(Math.max(from, end()), NeighborInterval.FOREVER));
    return gaps;
  }
}
