package dev.earshot.neighbors.plan;

import dev.earshot.Neighbors;
import dev.earshot.Neighbors.Basis;
import dev.earshot.NodeId;
import dev.earshot.neighbors.NodeClock;
import dev.earshot.neighbors.plan.PlanErrors.Kind;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/**
 * Gives an answer from plans its chances. It moves this node and the peer by errors that plans have
 * really made, many times over, and counts how often the two are within the radius. The protocol
 * thread writes, and any thread may call {@link #addTo}.
 */
public final class Chances {
  /** So many draws give a chance to within about 0.02. */
  private static final int DRAWS = 512;

  /** If so many draws all agree, as they do for most peers, no more are made. */
  private static final int FIRST_DRAWS = 64;

  /** The blur leaves no draw quite certain, so a sum this near to all or none counts as that. */
  private static final double NEGLIGIBLE = 0.001;

  /** The metres of GPS error, each way, that a node with no reports of its own assumes. */
  private static final double USUAL_NOISE = 3;

  /** A logistic curve with this share of a normal one's deviation for its scale is close to it. */
  private static final double LOGISTIC_SCALE = 0.588;

  /** Dead reckoning that gets no farther than this many metres stands still. */
  private static final double STILL_METRES = 0.01;

  /**
   * A node's newest plan.
   *
   * @param confirmed the last time at which its maker is known to have kept to it
   * @param current whether a newer plan would have come by now, so that it is confirmed up to now
   */
  private record Course(Plan plan, Kind kind, long confirmed, boolean current) {
    Displacement until(long time, long now, Point centre) {
      return Displacement.of(plan.track, Math.min(time, current ? now : confirmed), time, centre);
    }
  }

  private final NodeClock clock;
  private final NodeId self;
  private final double radius;
  private final Predictor predictor;
  private final PlanChecker checker = new PlanChecker();
  private final Map<NodeId, Course> courses = new ConcurrentHashMap<>();
  private volatile double noise = USUAL_NOISE;
  private volatile Point centre = Point.ZERO;
  private long nextReview;

  public Chances(NodeClock clock, NodeId self, double radius, Predictor predictor) {
    this.clock = clock;
    this.self = self;
    this.radius = radius;
    this.predictor = predictor;
  }

  /**
   * Takes a node's newest plan.
   *
   * @param current whether its maker corrects it as soon as it fails, and is in reach
   */
  public void hold(Plan plan, boolean current) {
    Course old = courses.get(plan.id);
    Kind kind = kindOf(plan, old == null || old.kind() == Kind.PARKED);
    courses.put(plan.id, new Course(plan, kind, plan.made, current));
    // A correction comes when a plan has failed, so checks at such times would find too much error.
    if (!current) {
      checker.observe(plan.id, plan.track, kind, plan.made, centre);
    }
  }

  private Kind kindOf(Plan plan, boolean neverMoved) {
    if (!predictor.looksReckoned(plan)) {
      return Kind.ROUTE;
    }
    Track track = plan.track;
    if (track.at(track.start()).distanceTo(track.at(track.end())) > STILL_METRES) {
      return Kind.MOVING;
    }
    return neverMoved ? Kind.PARKED : Kind.PAUSED;
  }

  public void drop(NodeId id) {
    courses.remove(id);
    checker.forget(id);
  }

  /** Runs once a beacon interval, with the test for nodes whose plans are current. */
  public void review(Predicate<NodeId> isCurrent) {
    long now = clock.now();
    if (now < nextReview) {
      return;
    }
    long step = PlanErrors.SHORTEST_LEAD_NANOS;
    nextReview = now - now % step + step;
    noise = predictor.noise().orElse(USUAL_NOISE);
    centre = centreAt(now);
    courses.replaceAll(
        (id, course) -> {
          boolean current = isCurrent.test(id);
          return new Course(
              course.plan(), course.kind(), current ? now : course.confirmed(), current);
        });
    courses.forEach(
        (id, course) -> {
          if (course.current()) {
            checker.observe(id, course.plan().track, course.kind(), now, centre);
          }
        });
  }

  /** Returns the mean place of the nodes whose plans cover that time. */
  private Point centreAt(long time) {
    Point sum = Point.ZERO;
    int count = 0;
    for (Course course : courses.values()) {
      if (course.plan().track.covers(time)) {
        sum = sum.plus(course.plan().track.at(time), 1);
        count++;
      }
    }
    return sum.times(1.0 / Math.max(1, count));
  }

  /** Makes all later answers keep their plain chances. */
  public void close() {
    courses.clear();
  }

  /**
   * Returns the answer for that time with chances, which are worked out when they are asked for.
   */
  public Neighbors addTo(Neighbors answer, long time) {
    long now = clock.now();
    Course own = courses.get(self);
    boolean open =
        answer.basis() == Basis.PREDICTED || (answer.basis() == Basis.UNKNOWN && time > now);
    if (!open || own == null || !own.plan().track.covers(time)) {
      return answer;
    }
    Map<NodeId, Course> known = new HashMap<>(courses);
    known.remove(self);
    Draws draws = new Draws(checker.errors(), centre, radius, noise, now, time);
    return answer.withChances(
        peer -> {
          Course theirs = known.get(peer);
          return theirs == null || !theirs.plan().track.covers(time)
              ? answer.chanceOf(peer)
              : draws.chance(own, theirs);
        });
  }

  private record Draws(
      PlanErrors errors, Point centre, double radius, double noise, long now, long time) {
    double chance(Course own, Course theirs) {
      Displacement mine = own.until(time, now, centre);
      Displacement other = theirs.until(time, now, centre);
      double myLevel = PlanErrors.levelOf(mine.seconds());
      double otherLevel = PlanErrors.levelOf(other.seconds());
      // No check shows the error that the reports themselves have, so it blurs the circle's edge.
      int reckoned = (own.kind() == Kind.ROUTE ? 0 : 1) + (theirs.kind() == Kind.ROUTE ? 0 : 1);
      double blur = LOGISTIC_SCALE * noise * Math.sqrt(reckoned);
      double near = 0;
      for (int draw = 0; draw < DRAWS; draw++) {
        if (draw == FIRST_DRAWS && Math.min(near, draw - near) < NEGLIGIBLE) {
          return near / draw;
        }
        Point here = errors.draw(own.kind(), myLevel, mine, 2L * draw);
        Point there = errors.draw(theirs.kind(), otherLevel, other, 2L * draw + 1);
        double outside = here.distanceTo(there) - radius;
        near += blur > 0 ? 1 / (1 + Math.exp(outside / blur)) : outside <= 0 ? 1 : 0;
      }
      return near / DRAWS;
    }
  }
}
