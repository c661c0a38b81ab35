package dev.earshot.integration.faults;

import dev.earshot.Earshot;
import dev.earshot.sim.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Apps on a random graph, and the truth about their links. */
final class Mesh {
  static final int NODES = 20;

  final Simulation sim;
  final SplittableRandom random;

  /** The running app at each place, or null. */
  final App[] apps = new App[NODES];

  /** Every run so far. */
  final List<App> runs = new ArrayList<>();

  private final Consumer<Earshot.Builder> configure;
  private final boolean[][] inRange = new boolean[NODES][NODES];

  /** How many faults block each direction. */
  private final int[][] blocks = new int[NODES][NODES];

  private double loss;

  Mesh(long seed, Consumer<Earshot.Builder> configure) {
    this.sim = Simulation.seeded(seed);
    this.random = new SplittableRandom(seed);
    this.configure = configure;
    sim.maxDatagram(random.nextInt(4) == 0 ? 200 : 1_200);
    int reach = 1 << random.nextInt(5);
    for (int i = 1; i < NODES; i++) {
      connect(i, i - 1 - random.nextInt(Math.min(i, reach)));
    }
    // In a third of the graphs, runs of places are LANs, whose nodes leave work to each other.
    int lan = random.nextInt(3) == 0 ? random.nextInt(3, 8) : 1;
    for (int a = 0; a < NODES; a++) {
      for (int b = a - a % lan; b < a; b++) {
        connect(a, b);
      }
    }
    for (int extra = random.nextInt(30 / lan); extra > 0; extra--) {
      connect(any(), any());
    }
    IntStream.range(0, NODES).forEach(this::start);
  }

  static String id(int place) {
    return "n" + place;
  }

  int any() {
    return random.nextInt(NODES);
  }

  void start(int place) {
    Earshot.Builder builder = Earshot.builder("net").id(id(place));
    configure.accept(builder);
    apps[place] = new App(sim.start(builder), runs.size());
    runs.add(apps[place]);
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
    for (int a = 0; a < NODES; a++) {
      for (int b = 0; b < a; b++) {
        apply(a, b);
      }
    }
  }

  /** Adds a block to one direction, or with -1 takes one away. */
  void block(int from, int to, int change) {
    blocks[from][to] += change;
    apply(from, to);
  }

  List<Integer> running() {
    return IntStream.range(0, NODES).filter(place -> apps[place] != null).boxed().toList();
  }

  List<Integer> neighborsOf(int place) {
    return running().stream().filter(b -> hears(place, b) && hears(b, place)).toList();
  }

  List<Integer> componentOf(int place) {
    List<Integer> reached = new ArrayList<>(List.of(place));
    for (int i = 0; i < reached.size(); i++) {
      neighborsOf(reached.get(i)).stream().filter(b -> !reached.contains(b)).forEach(reached::add);
    }
    return reached;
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
