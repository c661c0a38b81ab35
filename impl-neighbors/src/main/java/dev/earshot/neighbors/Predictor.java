package dev.earshot.neighbors;

import static dev.earshot.neighbors.NodeClock.SECOND;

import dev.earshot.Waypoint;
import dev.earshot.neighbors.NodeClock.Epoch;
import dev.earshot.neighbors.Reckoning.Report;
import java.util.ArrayList;
import java.util.List;

/**
 * Says where this node is going: along its planned route until that ends, else by dead reckoning
 * from the reported positions.
 */
final class Predictor {
  /**
   * At most the reports of this long a time give the speed and heading; the last two always count.
   */
  private static final long WINDOW = 60 * SECOND;

  /** Reports that are closer in time say little of speed, so only the later one is kept. */
  private static final long SPACING = 200 * NodeClock.MILLI;

  private final NodeClock clock;
  private final long horizon;
  private final List<Report> reports = new ArrayList<>();
  private List<Fix> route = List.of();

  /** Creates one that trusts a reported position for so many nanoseconds. */
  Predictor(NodeClock clock, long horizon) {
    this.clock = clock;
    this.horizon = horizon;
  }

  /** Takes a route, and tells whether it differs from the last. */
  boolean plan(List<Waypoint> waypoints) {
    Epoch epoch = clock.epoch();
    List<Fix> old = route;
    route =
        waypoints.stream()
            .map(stop -> new Fix(epoch.toNode(stop.time()), stop.latitude(), stop.longitude()))
            .toList();
    return !route.equals(old);
  }

  void report(Waypoint position) {
    long time = Math.min(clock.now(), clock.epoch().toNode(position.time()));
    reports.removeIf(old -> old.time() >= time || old.time() < time - horizon);
    int last = reports.size() - 1;
    if (last > 0 && reports.get(last).time() - reports.get(last - 1).time() < SPACING) {
      reports.remove(last);
    }
    reports.add(new Report(time, Point.up(position.latitude(), position.longitude()).ground()));
    while (reports.size() > 2 && reports.get(0).time() < time - WINDOW) {
      reports.remove(0);
    }
  }

  /** Tells whether a route has begun and not ended, so that reports do not matter. */
  boolean isOnRoute() {
    return hasRoute() && route.get(0).time() <= clock.now();
  }

  /** Returns the first time past dead reckoning's horizon. A route has no other than its end. */
  long horizon() {
    return hasRoute() || !hasReport() ? Spell.FOREVER : lastReport().time() + horizon + 1;
  }

  /**
   * Returns the fixes that cover the time from now to a later one, as far as it can tell. Dead
   * reckoning gives twice its horizon, so that it need not be repeated at every report.
   */
  List<Fix> forecast(long until) {
    if (!hasRoute()) {
      if (!hasReport()) {
        return List.of();
      }
      Reckoning line = Reckoning.of(reports, SPACING);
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
   * is off by more than the tolerance and what the reports' own scatter explains.
   */
  boolean hasLeft(Track track, double tolerance) {
    if (isOnRoute() || !hasReport()) {
      return false;
    }
    long time = lastReport().time();
    if (!track.covers(time) || (!hasRoute() && !track.covers(time + horizon))) {
      return true;
    }
    Reckoning line = Reckoning.of(reports, SPACING);
    return line.refutes(track, time, tolerance)
        || (!hasRoute() && line.refutes(track, time + horizon / 2, tolerance));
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
