package dev.earshot.integration.faults;

import dev.earshot.Earshot;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Apps on a random graph, and the truth about their links. */
final class Mesh {
  /** The ground for providers that go by position. Nodes stand at its two ends, 150 m apart. */
  private static final String REGION = "0,0,200,20";

  private static final double END_LONGITUDE = 0.000675;

  /** What a node sends in a second, on average. */
  record Traffic(double bytes, double datagrams) {}

  final Conditions conditions;
  final int size;
  final Simulation sim;
  final SplittableRandom random;

  /** The running app at each place, or null. */
  final App[] apps;

  /** Every run so far. */
  final List<App> runs = new ArrayList<>();

  private final Consumer<Earshot.Builder> configure;
  private final boolean[][] inRange;

  /** How many faults block each direction. */
  private final int[][] blocks;

  /** When each link last began or ceased to work. */
  private final Instant[][] changedAt;

  private double loss;

  Mesh(long seed, Conditions conditions, Consumer<Earshot.Builder> configure) {
    this.conditions = conditions;
    this.size = conditions.nodes();
    this.apps = new App[size];
    this.inRange = new boolean[size][size];
    this.blocks = new int[size][size];
    this.sim = Simulation.seeded(seed);
    this.changedAt = new Instant[size][size];
    this.random = new SplittableRandom(seed);
    this.configure = configure;
    sim.maxDatagram(random.nextInt(4) == 0 ? 200 : 1_200);
    int reach = 1 << random.nextInt(5);
    for (int i = 1; i < size; i++) {
      connect(i, i - 1 - random.nextInt(Math.min(i, reach)));
    }
    // In a third of the graphs, runs of places are LANs, whose nodes leave work to each other.
    int lan = random.nextInt(3) == 0 ? random.nextInt(3, 8) : 1;
    for (int a = 0; a < size; a++) {
      for (int b = a - a % lan; b < a; b++) {
        connect(a, b);
      }
    }
    for (int extra = random.nextInt(30 / lan); extra > 0; extra--) {
      connect(any(), any());
    }
    for (int a = size - conditions.room(); a < size; a++) {
      for (int b = a + 1; b < size; b++) {
        connect(a, b);
      }
    }
    conditions.channel().applyTo(sim);
    IntStream.range(0, size).forEach(this::start);
  }

  static String id(int place) {
    return "n" + place;
  }

  static boolean standTogether(int a, int b) {
    return a != b && a % 2 == b % 2;
  }

  boolean predictsNeighbors() {
    return conditions.has("neighbors", "trajectory") || conditions.has("neighbors", "vmn");
  }

  int any() {
    return random.nextInt(size);
  }

  void start(int place) {
    Earshot.Builder builder = Earshot.builder("net").id(id(place));
    conditions.settings().forEach(builder::set);
    builder.set("vmn.region", REGION);
    configure.accept(builder);
    apps[place] = new App(sim.start(builder), runs.size(), this::isOffered);
    runs.add(apps[place]);
    disturb(place, Duration.ZERO);
    if (predictsNeighbors()) {
      apps[place].stayAt(place % 2 == 0 ? -END_LONGITUDE : END_LONGITUDE, sim.wallClock(id(place)));
    }
  }

  void stop(int place, boolean cleanly) {
    if (cleanly) {
      apps[place].node.close();
    } else {
      sim.crash(id(place));
    }
    apps[place].ended = true;
    apps[place] = null;
  }

  void setLoss(double loss) {
    this.loss = loss;
    for (int a = 0; a < size; a++) {
      for (int b = 0; b < a; b++) {
        apply(a, b);
      }
    }
  }

  /** Adds a block to one direction, or with -1 takes one away. */
  void block(int from, int to, int change) {
    blocks[from][to] += change;
    noteChange(from, to, sim.now());
    apply(from, to);
  }

  /** Notes that the place's links may not work for that long. */
  void disturb(int place, Duration span) {
    IntStream.range(0, size).forEach(other -> noteChange(place, other, sim.now().plus(span)));
  }

  /** Runs for that long, and returns the traffic. */
  Traffic measure(Duration time) {
    long bytes = sim.bytesSent();
    long datagrams = sim.datagramsSent();
    sim.run(time);
    double nodeSeconds = (double) running().size() * time.toSeconds();
    return new Traffic(
        (sim.bytesSent() - bytes) / nodeSeconds, (sim.datagramsSent() - datagrams) / nodeSeconds);
  }

  /** Returns the most nodes that share the channel at one place. */
  int largestCell() {
    return 1 + running().stream().mapToInt(place -> neighborsOf(place).size()).max().orElse(0);
  }

  List<Integer> running() {
    return IntStream.range(0, size).filter(place -> apps[place] != null).boxed().toList();
  }

  List<Integer> neighborsOf(int place) {
    return running().stream().filter(b -> hears(place, b) && hears(b, place)).toList();
  }

  List<Integer> componentOf(int place) {
    return steadyComponentOf(place, Instant.MAX);
  }

  /** Returns the places in reach over links that have worked since that time. */
  List<Integer> steadyComponentOf(int place, Instant since) {
    List<Integer> reached = new ArrayList<>(List.of(place));
    for (int i = 0; i < reached.size(); i++) {
      int a = reached.get(i);
      neighborsOf(a).stream()
          .filter(b -> !reached.contains(b) && changedAt[a][b].isBefore(since))
          .forEach(reached::add);
    }
    return reached;
  }

  private boolean isOffered(String value) {
    return running().stream().anyMatch(place -> apps[place].offers.containsKey(value));
  }

  private void noteChange(int a, int b, Instant at) {
    if (changedAt[a][b] == null || changedAt[a][b].isBefore(at)) {
      changedAt[a][b] = changedAt[b][a] = at;
    }
  }

  private void connect(int a, int b) {
    inRange[a][b] = inRange[b][a] = a != b;
    apply(a, b);
  }

  private boolean hears(int from, int to) {
    return inRange[from][to] && blocks[from][to] == 0;
  }

  private void apply(int a, int b) {
    if (inRange[a][b]) {
      sim.link(id(a), id(b), hears(a, b) ? 1 - loss : 0, hears(b, a) ? 1 - loss : 0);
    }
  }
}
