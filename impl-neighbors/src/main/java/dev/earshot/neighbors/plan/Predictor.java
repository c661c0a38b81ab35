package dev.earshot.neighbors.plan;

import static dev.earshot.neighbors.NodeClock.NANOS_PER_SECOND;

import dev.earshot.Waypoint;
import dev.earshot.neighbors.NeighborInterval;
import dev.earshot.neighbors.NodeClock;
import dev.earshot.neighbors.NodeClock.Epoch;
import dev.earshot.neighbors.plan.DeadReckoning.Report;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;

/**
 * Says where this node is going: along its planned route until that ends, else by dead reckoning
 * from the reported positions.
 */
public final class Predictor {
  /** The share of the radius by which dead reckoning may be off before it is corrected. */
  public static final double TOLERANCE_SHARE = 0.1;

  /** Speed and heading are fitted to reports no older than this, and always to the last two. */
  private static final long FIT_WINDOW_NANOS = 60 * NANOS_PER_SECOND;

  /** Reports that are closer in time say little of speed, so only the later one is kept. */
  private static final long MIN_REPORT_GAP_NANOS = 200 * NodeClock.NANOS_PER_MILLI;

  private final NodeClock clock;
  private final long horizon;
  private final List<Report> reports = new ArrayList<>();
  private List<Fix> route = List.of();

  /** Creates one that trusts a reported position for so many nanoseconds. */
  public Predictor(NodeClock clock, long horizon) {
    this.clock = clock;
    this.horizon = horizon;
  }

  /** Takes a route, and tells whether it differs from the last. */
  public boolean plan(List<Waypoint> waypoints) {
    Epoch epoch = clock.epoch();
    List<Fix> old = route;
    route =
        waypoints.stream()
            .map(stop -> new Fix(epoch.toNode(stop.time()), stop.latitude(), stop.longitude()))
            .toList();
    return !route.equals(old);
  }

  public void report(Waypoint position) {
    long time = Math.min(clock.now(), clock.epoch().toNode(position.time()));
    reports.removeIf(old -> old.time() >= time || old.time() < time - horizon);
    int last = reports.size() - 1;
    if (last > 0
        && reports.get(last).time() - reports.get(last - 1).time() < MIN_REPORT_GAP_NANOS) {
      reports.remove(last);
    }
    reports.add(new Report(time, Point.up(position.latitude(), position.longitude()).ground()));
    while (reports.size() > 2 && reports.get(0).time() < time - FIT_WINDOW_NANOS) {
      reports.remove(0);
    }
  }

  /** Tells whether a route has begun and not ended, so that reports do not matter. */
  public boolean isOnRoute() {
    return hasRoute() && route.get(0).time() <= clock.now();
  }

  /** Returns the first time past dead reckoning's horizon. On a route there is no horizon. */
  public long horizon() {
    return hasRoute() || !hasReport()
        ? NeighborInterval.FOREVER
        : lastReport().time() + horizon + 1;
  }

  /**
   * Returns the fixes that cover the time from now to a later one, as far as it can tell. Dead
   * reckoning gives twice its horizon, so that it need not be repeated at every report.
   */
  public List<Fix> forecast(long until) {
    if (!hasRoute()) {
      if (!hasReport()) {
        return List.of();
      }
      DeadReckoning line = DeadReckoning.of(reports, MIN_REPORT_GAP_NANOS);
      long from = lastReport().time();
      long to = from + 2 * horizon;
      return List.of(Fix.of(from, line.at(from)), Fix.of(to, line.at(to)));
    }
    long now = clock.now();
    List<Fix> fixes = new ArrayList<>();
    if (!isOnRoute() && hasReport()) {
      fixes.add(Fix.of(lastReport().time(), lastReport().place()));
    }
    for (Fix fix : route) {
      if (fix.time() <= now) {
        fixes.clear();
      }
      fixes.add(fix);
      if (fix.time() >= until) {
        break;
      }
    }
    return fixes;
  }

  /**
   * Tells whether the reports call for a new forecast: the old one runs out before the horizon, or
   * is off by more than the tolerance and what the reports' own scatter explains, now or so many
   * nanoseconds ahead.
   */
  public boolean deviatesFrom(Track track, double tolerance, long ahead) {
    if (isOnRoute() || !hasReport()) {
      return false;
    }
    long time = lastReport().time();
    if (!track.covers(time) || (!hasRoute() && !track.covers(time + horizon))) {
      return true;
    }
    DeadReckoning line = DeadReckoning.of(reports, MIN_REPORT_GAP_NANOS);
    return line.refutes(track, time, tolerance)
        || (!hasRoute() && line.refutes(track, time + ahead, tolerance));
  }

  /** Returns the standard deviation of a report, in metres each way, if there are enough. */
  OptionalDouble noise() {
    return reports.size() < DeadReckoning.MIN_NOISE_REPORTS
        ? OptionalDouble.empty()
        : OptionalDouble.of(Math.sqrt(DeadReckoning.noise(reports) / 2));
  }

  /**
   * Tells whether a plan has the length that dead reckoning with this horizon gives it. A plan does
   * not say how it was made.
   */
  boolean looksReckoned(Plan plan) {
    long length = plan.track.end() - plan.track.start();
    return Math.abs(length - 2 * horizon) < NodeClock.NANOS_PER_MILLI && plan.waypoints == 2;
  }

  private boolean hasRoute() {
    return !route.isEmpty() && route.get(route.size() - 1).time() >= clock.now();
  }

  private boolean hasReport() {
    return !reports.isEmpty() && lastReport().time() + horizon >= clock.now();
  }

  private Report lastReport() {
    return reports.get(reports.size() - 1);
  }
}
