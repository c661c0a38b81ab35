package dev.earshot.bench.pdi;

import dev.earshot.Earshot;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.bench.Mesh;
import dev.earshot.bench.Table;
import dev.earshot.bench.Zipf;
import dev.earshot.sim.HitRateModel;
import dev.earshot.sim.Movement;
import dev.earshot.sim.Position;
import dev.earshot.sim.WarmUpModel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * Holds {@link HitRateModel} and its warming against simulated runs of 7DS, or of PDI over one hop.
 */
final class ModelCheck {
  private static final int NODES = 64;
  private static final int ITEMS = 1_000;
  private static final double ZIPF = 0.9;
  private static final double QUERY_PAUSE_SECONDS = 60;
  private static final Duration RETRY_PAUSE = Duration.ofMinutes(5);

  /** The minutes at which the periods of the warming end. */
  private static final int[] PERIOD_ENDS = {15, 30, 60, 120, 180, 240, 360};

  private enum Supply {
    ONE_NODE,
    BY_POPULARITY,
    FIXED_STATION,
    MOBILE_STATIONS
  }

  private record Case(
      String name, boolean pdi, int range, int buffer, Supply supply, double awake, int attempts) {}

  private static final List<Case> CASES =
      List.of(
          new Case("7DS", false, 115, 64, Supply.ONE_NODE, 1, 1),
          new Case("7DS", false, 115, 256, Supply.ONE_NODE, 1, 1),
          new Case("7DS", false, 58, 64, Supply.ONE_NODE, 1, 1),
          new Case("7DS", false, 230, 64, Supply.ONE_NODE, 1, 1),
          new Case("7DS, origins by popularity", false, 115, 64, Supply.BY_POPULARITY, 1, 1),
          new Case("The same, awake half the time", false, 115, 64, Supply.BY_POPULARITY, 0.5, 1),
          new Case("The same, awake, 3 attempts", false, 115, 64, Supply.BY_POPULARITY, 1, 3),
          new Case("7DS, a fixed infostation", false, 115, 64, Supply.FIXED_STATION, 1, 1),
          new Case("7DS, 4 mobile infostations", false, 115, 64, Supply.MOBILE_STATIONS, 1, 1),
          new Case("`pdi`, 1 hop", true, 115, 64, Supply.ONE_NODE, 1, 1),
          new Case("`pdi`, 1 hop", true, 230, 64, Supply.ONE_NODE, 1, 1));

  private final Case setup;
  private final int seconds;
  private final boolean startsEmpty;
  private final Mesh mesh;
  private final Zipf keys = new Zipf(ITEMS, ZIPF);
  private final List<Movement> walks = new ArrayList<>();
  private long queries;
  private long hits;

  private ModelCheck(Case setup, long seed, int seconds, boolean startsEmpty) {
    this.setup = setup;
    this.startsEmpty = startsEmpty;
    this.seconds = seconds;
    mesh = Scenario.of(NODES).range(setup.range()).cache(setup.buffer()).mesh(seed);
  }

  static void print(long seed, int seconds) {
    Table table = new Table("System", "Range, m", "Buffer", "Model", "Simulated", "Difference");
    for (Case setup : CASES) {
      ModelCheck check = new ModelCheck(setup, seed, seconds, false);
      double simulated = check.simulate();
      double predicted = check.model().hitRate();
      table.row(
          setup.name(),
          setup.range(),
          setup.buffer(),
          Table.cell("%.3f", predicted),
          Table.cell("%.3f", simulated),
          Table.cell("%+.3f", predicted - simulated));
    }
  }

  /** Prints the hit rate of each period from empty buffers, as "model / simulated". */
  static void printWarming(List<Long> seeds, List<Integer> rows) {
    List<String> head = new ArrayList<>(List.of("From empty buffers", "Range, m", "Buffer"));
    Arrays.stream(PERIOD_ENDS).forEach(end -> head.add("To " + end + " min"));
    head.add("Greatest difference");
    Table table = new Table(head.toArray());
    for (int row : rows) {
      Case setup = CASES.get(row - 1);
      double[] predicted = new double[PERIOD_ENDS.length];
      double[] simulated = new double[PERIOD_ENDS.length];
      for (long seed : seeds) {
        int seconds = 60 * PERIOD_ENDS[PERIOD_ENDS.length - 1];
        new ModelCheck(setup, seed, seconds, true).addWarming(predicted, simulated);
      }
      List<String> cells =
          new ArrayList<>(List.of(setup.name(), "" + setup.range(), "" + setup.buffer()));
      double worst = 0;
      for (int i = 0; i < predicted.length; i++) {
        double difference = (predicted[i] - simulated[i]) / seeds.size();
        worst = Math.abs(difference) > Math.abs(worst) ? difference : worst;
        cells.add(
            Table.cell("%.2f", predicted[i] / seeds.size())
                + Table.cell(" / %.2f", simulated[i] / seeds.size()));
      }
      cells.add(Table.cell("%+.3f", worst));
      table.row(cells);
    }
  }

  static int cases() {
    return CASES.size();
  }

  /** A node asks once a minute, so the model's queries are minutes. */
  private void addWarming(double[] predicted, double[] simulated) {
    startAll();
    WarmUpModel model = setup.pdi() ? model().warmUp().withOverhearing() : model().warmUp();
    double[] rates = model.hitRates(seconds / 60);
    for (int i = 0, from = 0; i < PERIOD_ENDS.length; from = PERIOD_ENDS[i++]) {
      simulated[i] += hitRateDuring(60 * (PERIOD_ENDS[i] - from));
      predicted[i] += Arrays.stream(rates, from, PERIOD_ENDS[i] + 1).average().orElseThrow();
    }
  }

  private HitRateModel model() {
    HitRateModel model =
        HitRateModel.of(NODES, coverage(), ITEMS, ZIPF, setup.buffer())
            .withPowerSaving(setup.awake())
            .withAttempts(setup.attempts());
    return switch (setup.supply()) {
      case ONE_NODE -> model;
      case BY_POPULARITY -> model.withOriginsByPopularity();
      case FIXED_STATION -> model.withFixedInfostations(1);
      case MOBILE_STATIONS -> model.withMobileInfostations(4);
    };
  }

  /** Random waypoints crowd the middle, so the share of pairs in range is counted, not derived. */
  private double coverage() {
    long pairs = 0;
    long inRange = 0;
    for (int second = startsEmpty ? 0 : seconds / 2; second < seconds; second += 100) {
      Duration time = Duration.ofSeconds(second);
      List<Position> at = walks.stream().limit(NODES).map(walk -> walk.at(time)).toList();
      for (int a = 0; a < NODES; a++) {
        for (int b = 0; b < a; b++, pairs++) {
          inRange += at.get(a).distanceTo(at.get(b)) <= setup.range() ? 1 : 0;
        }
      }
    }
    return (double) inRange / pairs;
  }

  /** Returns the hit rate in the second half of the run. */
  private double simulate() {
    startAll();
    mesh.run(seconds / 2.0);
    return hitRateDuring(seconds / 2);
  }

  private void startAll() {
    for (int i = 0; i < NODES; i++) {
      askNowAndThen(start("n" + i, setup.awake()));
    }
    supply();
  }

  private double hitRateDuring(int period) {
    queries = 0;
    hits = 0;
    mesh.run(period);
    return (double) hits / queries;
  }

  private void supply() {
    if (setup.supply() == Supply.FIXED_STATION) {
      stock(start("station", 1));
      mesh.sim.place("station", Trial.SIDE / 3, Trial.SIDE / 3);
    } else if (setup.supply() == Supply.MOBILE_STATIONS) {
      List.of("a", "b", "c", "d").forEach(id -> stock(start(id, 1)));
    } else {
      for (int rank = 1, next = 0; rank <= ITEMS; rank++) {
        double origins = setup.supply() == Supply.ONE_NODE ? 1 : keys.share(rank) * NODES;
        for (int i = 0; i < origins; i++) {
          mesh.node("n" + next++ % NODES).publish(Offer.of("k" + rank, ""));
        }
      }
    }
  }

  private static void stock(Earshot station) {
    for (int rank = 1; rank <= ITEMS; rank++) {
      station.publish(Offer.of("k" + rank, ""));
    }
  }

  private Earshot start(String id, double awake) {
    UnaryOperator<Earshot.Builder> setUp =
        setup.pdi() ? node -> node : SevenDs.provider(setup.buffer(), drawBuffer(), awake)::addTo;
    Movement walk = Trial.walk(mesh.random.nextLong(), 30);
    walks.add(walk);
    mesh.sim.move(id, walk);
    return mesh.start(id, setUp);
  }

  /** For the steady state buffers start full, as in the dissertation. */
  private Set<String> drawBuffer() {
    Set<String> held = new LinkedHashSet<>();
    while (!startsEmpty && held.size() < setup.buffer()) {
      held.add("k" + keys.draw(mesh.random));
    }
    return held;
  }

  private void askNowAndThen(Earshot node) {
    mesh.sim
        .scheduler()
        .after(
            Duration.ofMillis((long) (mesh.random.nextExponential() * QUERY_PAUSE_SECONDS * 1_000)),
            () -> {
              ask(node, Query.of("k" + keys.draw(mesh.random)).withHops(1), setup.attempts());
              askNowAndThen(node);
            });
  }

  private void ask(Earshot node, Query query, int attempts) {
    var unused =
        node.lookup(query)
            .thenAccept(
                found -> {
                  if (found.isEmpty() && attempts > 1) {
                    mesh.sim.scheduler().after(RETRY_PAUSE, () -> ask(node, query, attempts - 1));
                  } else {
                    queries++;
                    hits += found.isEmpty() ? 0 : 1;
                  }
                });
  }
}
