package dev.earshot.bench.neighbors;

import dev.earshot.Earshot;
import dev.earshot.Neighbors;
import dev.earshot.NodeId;
import dev.earshot.Waypoint;
import dev.earshot.bench.Mesh;
import dev.earshot.sim.Movement;
import dev.earshot.sim.Position;
import dev.earshot.sim.Simulation;
import dev.earshot.sim.Site;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** One provider under one set of conditions, scored over any number of runs. */
final class Trial {
  /** The seconds from the moment of asking to the time asked about. */
  static final List<Integer> LOOK_AHEADS = List.of(-60, 0, 10, 30, 60);

  /** In place of a GPS error: the nodes are told their plans, and report no positions. */
  static final double PLANS = -1;

  static final double RANGE = 250;
  static final double RADIUS = 100;

  static final int MANUALS_WIDTH = 400;
  static final int MANUALS_HEIGHT = 300;
  private static final int MANUALS_RANGE = 100;

  private static final Site SITE = Site.at(46.52, 6.58);
  private static final Duration SCAN = Duration.ofSeconds(30);
  private static final Duration SAMPLE = Duration.ofMillis(7_300);

  /** The time before the first question: vmn's first whole answers, and a minute of their past. */
  static final Duration WARM_UP = SCAN.multipliedBy(3).plusSeconds(60);

  final List<Score> scores = Stream.generate(Score::new).limit(LOOK_AHEADS.size()).toList();

  /** The last look-ahead, judged by the plans in force when it was asked. */
  final Score byPlans = new Score();

  /** The chances by the seconds ahead, for those look-aheads that {@link #scoringChances} names. */
  final Map<Integer, Calibration> chances = new LinkedHashMap<>();

  private final Map<String, String> chosen = new LinkedHashMap<>();
  private final String provider;
  private final double loss;
  private final double gpsError;
  private boolean manualsExample;
  private long bitsPerSecond;
  private long bytes;
  private long nodeSeconds;

  /** Creates one in which each coordinate of a report is off by that standard deviation. */
  Trial(String provider, double loss, double gpsError) {
    this.provider = provider;
    this.loss = loss;
    this.gpsError = gpsError;
  }

  Trial with(String key, String value) {
    chosen.put(key, value);
    return this;
  }

  /** Takes the region and range of the manual's example of vmn, and leaves all else as it is. */
  Trial asInTheManual() {
    manualsExample = true;
    return this;
  }

  /** Has all nodes share a channel of that rate. */
  Trial onChannel(long bitsPerSecond) {
    this.bitsPerSecond = bitsPerSecond;
    return this;
  }

  Trial scoringChances(List<Integer> secondsAhead) {
    secondsAhead.forEach(seconds -> chances.put(seconds, new Calibration()));
    return this;
  }

  long bytesPerSecond() {
    return Math.round((double) bytes / nodeSeconds);
  }

  void run(long seed, Routes routes, Duration length) {
    Mesh mesh = new Mesh(seed).set(settings(routes)).set(chosen);
    Simulation sim = mesh.sim;
    sim.radio(manualsExample ? MANUALS_RANGE : RANGE, loss);
    if (bitsPerSecond > 0) {
      sim.sharedMedium(bitsPerSecond);
    }
    Instant zero = sim.now();
    routes.plans().forEach((id, plans) -> start(mesh, id, plans));
    sim.run(WARM_UP);
    long before = sim.bytesSent();
    Duration now = WARM_UP;
    for (; now.compareTo(length) < 0; now = now.plus(SAMPLE)) {
      for (int i = 0; i < LOOK_AHEADS.size(); i++) {
        Duration time = now.plusSeconds(LOOK_AHEADS.get(i));
        judge(mesh, zero.plus(time), routes.positions(time), scores.get(i));
      }
      for (Map.Entry<Integer, Calibration> ahead : chances.entrySet()) {
        Duration time = now.plusSeconds(ahead.getKey());
        judge(mesh, zero.plus(time), routes.positions(time), ahead.getValue());
      }
      Duration farthest = now.plusSeconds(LOOK_AHEADS.get(LOOK_AHEADS.size() - 1));
      judge(mesh, zero.plus(farthest), routes.positions(farthest, now), byPlans);
      sim.run(SAMPLE);
    }
    bytes += sim.bytesSent() - before;
    nodeSeconds += mesh.ids().size() * now.minus(WARM_UP).toSeconds();
  }

  private void start(Mesh mesh, String id, NavigableMap<Duration, Walk> plans) {
    Simulation sim = mesh.sim;
    Instant zero = sim.now();
    Earshot node = mesh.start(id);
    Movement truth = time -> plans.floorEntry(time).getValue().at(time);
    sim.move(id, truth);
    if (gpsError == PLANS) {
      plans.forEach(
          (time, walk) ->
              sim.scheduler().after(time, () -> node.mobility().planRoute(walk.route(SITE, zero))));
    } else {
      Runnable report =
          () -> report(node, truth.at(Duration.between(zero, sim.now())), mesh.random);
      sim.scheduler().every(Duration.ofMillis(mesh.random.nextLong(990, 1_010)), report);
    }
  }

  private void report(Earshot node, Position truth, RandomGenerator random) {
    Position seen =
        Position.of(
            truth.x() + gpsError * random.nextGaussian(),
            truth.y() + gpsError * random.nextGaussian());
    Waypoint fix = SITE.waypoint(Instant.EPOCH, seen);
    node.mobility().reportPosition(fix.latitude(), fix.longitude());
  }

  /** Returns the defaults, and for vmn a region around the crowd and the crowd's top speed. */
  private Map<String, String> settings(Routes routes) {
    Map<String, String> settings = new LinkedHashMap<>(Map.of("neighbors", provider));
    if (provider.equals("vmn") && manualsExample) {
      Position middle = Position.of(MANUALS_WIDTH / 2.0, MANUALS_HEIGHT / 2.0);
      settings.put("vmn.region", region(middle, MANUALS_WIDTH, MANUALS_HEIGHT));
      settings.put("vmn.range", "" + MANUALS_RANGE);
    } else if (provider.equals("vmn")) {
      List<Walk> walks = new ArrayList<>();
      routes.plans().values().forEach(plans -> walks.addAll(plans.values()));
      List<Position> all = walks.stream().flatMap(walk -> walk.positions().stream()).toList();
      DoubleSummaryStatistics x = all.stream().mapToDouble(Position::x).summaryStatistics();
      DoubleSummaryStatistics y = all.stream().mapToDouble(Position::y).summaryStatistics();
      Position middle = Position.of((x.getMin() + x.getMax()) / 2, (y.getMin() + y.getMax()) / 2);
      settings.put(
          "vmn.region", region(middle, x.getMax() - x.getMin() + 1, y.getMax() - y.getMin() + 1));
      settings.put("vmn.range", "" + RANGE);
      settings.put("vmn.scan", SCAN.toSeconds() + "s");
      settings.put("vmn.predict", SCAN.multipliedBy(3).plusSeconds(60).toSeconds() + "s");
      settings.put(
          "vmn.max-speed", "" + walks.stream().mapToDouble(Walk::topSpeed).max().orElseThrow());
    }
    return settings;
  }

  private static String region(Position middle, double width, double height) {
    Waypoint centre = SITE.waypoint(Instant.EPOCH, middle);
    return "%s,%s,%s,%s".formatted(centre.latitude(), centre.longitude(), width, height);
  }

  private static void judge(Mesh mesh, Instant time, Map<String, Position> truth, Score score) {
    for (String id : truth.keySet()) {
      score.add(mesh.node(id).neighborsAt(time), Routes.near(id, truth, RADIUS));
    }
  }

  private static void judge(
      Mesh mesh, Instant time, Map<String, Position> truth, Calibration calibration) {
    for (String id : truth.keySet()) {
      Neighbors answer = mesh.node(id).neighborsAt(time);
      Set<NodeId> near = Routes.near(id, truth, RADIUS);
      for (Earshot peer : mesh.nodes()) {
        if (!peer.id().value().equals(id)) {
          calibration.add(answer.chanceOf(peer.id()), near.contains(peer.id()));
        }
      }
    }
  }
}
