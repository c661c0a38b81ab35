package dev.earshot.neighbors;

import static dev.earshot.Neighbors.Basis.PREDICTED;
import static dev.earshot.Neighbors.Basis.UNKNOWN;
import static dev.earshot.neighbors.Stage.answer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.earshot.Earshot;
import dev.earshot.sim.Site;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VmnTest {
  private static final int SCAN = 15;
  private static final int FUTURE = 30;

  /** Returns a 400 m square in which nine posts leave no point more than 95 m from a node. */
  private static Stage crowded(long seed, double latitude, double longitude, int datagram) {
    Stage stage = empty(seed, latitude, longitude);
    stage.sim.maxDatagram(datagram);
    for (int i = 0; i < 9; i++) {
      stage.stand(post(i, datagram), 133.0 * (i % 3 - 1), 133.0 * Math.floorDiv(i - 3, 3));
    }
    return stage;
  }

  private static String post(int number, int datagram) {
    return "p".repeat(datagram == 200 ? 127 : 1) + number;
  }

  private static Stage empty(long seed, double latitude, double longitude) {
    Stage stage = new Stage(seed, Site.at(latitude, longitude), "vmn");
    stage.sim.radio(250, 0);
    stage.settings.put("vmn.region", latitude + "," + longitude + ",400,400");
    stage.settings.put("vmn.range", "250");
    stage.settings.put("vmn.max-speed", "8");
    stage.settings.put("vmn.scan", SCAN + "s");
    stage.settings.put("vmn.future", FUTURE + "s");
    stage.settings.put("vmn.predict", FUTURE + 3 * SCAN + "s");
    return stage;
  }

  @ParameterizedTest(name = "seed {0} at {1},{2} in datagrams of {3}")
  @CsvSource({"1, 46.5, 6.6, 1200", "2, -17, 180, 200", "3, 90, 30, 1200"})
  void isExactUnderThePapersAssumptions(long seed, double latitude, double longitude, int size) {
    Stage stage = crowded(seed, latitude, longitude, size);
    SplittableRandom random = new SplittableRandom(seed);
    for (int i = 0; i < 5; i++) {
      stage.wander("n" + i, random, 400, 8);
    }
    stage.runTo(SCAN);
    assertThat(stage.ask("n0", SCAN).basis()).isEqualTo(UNKNOWN);

    stage.runTo(3 * SCAN);
    long restarts = stage.count("neighbors.vmn.restarts");
    int named = 0;
    for (double now = 3 * SCAN; now < 7 * SCAN; now += 2.48) {
      stage.runTo(now);
      named += stage.assertExact(random.nextDouble(2 * SCAN, now), PREDICTED);
      named += stage.assertExact(now, PREDICTED);
      named += stage.assertExact(now + random.nextDouble(FUTURE), PREDICTED);
      named += stage.assertExact(now + FUTURE, PREDICTED);
      assertThat(stage.ask("n0", now + FUTURE + 1)).isEqualTo(answer(UNKNOWN));
    }
    assertThat(named).isGreaterThan(1_000);
    assertThat(stage.count("neighbors.vmn.restarts")).isEqualTo(restarts);
    assertThat(stage.count("neighbors.vmn.handovers")).isGreaterThan(40);
  }

  @Test
  void theStateOutlivesAnyOneReplica() {
    Stage stage = crowded(4, 0, 0, 1_200);
    for (int i = 0; i < 9; i++) {
      stage.stand("twin" + i, 133.0 * (i % 3 - 1), 133.0 * Math.floorDiv(i - 3, 3));
    }
    stage.runTo(3 * SCAN + 4);
    for (int i = 0; i < 9; i++) {
      stage.crash("twin" + i);
    }
    long restarts = stage.count("neighbors.vmn.restarts");
    stage.runTo(6 * SCAN);

    assertThat(stage.count("neighbors.vmn.restarts")).isEqualTo(restarts);
    assertThat(stage.ask("p4", 6 * SCAN + FUTURE)).isEqualTo(answer(PREDICTED));
    assertThat(stage.ask("p4", 3 * SCAN)).isEqualTo(answer(PREDICTED, "twin4"));
  }

  @Test
  void overEmptyGroundItRestartsAndClaimsNothingUntilItHasAWholeRound() {
    Stage stage = empty(5, 0, 0);
    stage.stand("a", -133, -133);
    stage.stand("b", -133, -100);
    stage.runTo(6 * SCAN);

    assertThat(stage.count("neighbors.vmn.restarts")).isGreaterThan(2);
    assertThat(stage.ask("a", 6 * SCAN)).isEqualTo(answer(UNKNOWN, "b"));

    for (int i = 1; i < 9; i++) {
      stage.stand("p" + i, 133.0 * (i % 3 - 1), 133.0 * Math.floorDiv(i - 3, 3));
    }
    stage.runTo(9 * SCAN);
    assertThat(stage.ask("a", 9 * SCAN + FUTURE)).isEqualTo(answer(PREDICTED, "b"));
  }

  @Test
  void reportedPositionsServeInPlaceOfAPlan() {
    Stage stage = crowded(6, 0, 0, 1_200);
    Earshot visitor = stage.start("visitor");
    stage.sim.place("visitor", 0, 0);
    stage
        .sim
        .scheduler()
        .every(Duration.ofSeconds(1), () -> visitor.mobility().reportPosition(0, 0));
    stage.runTo(3 * SCAN);

    assertThat(stage.ask("p4", 3 * SCAN + FUTURE)).isEqualTo(answer(PREDICTED, "visitor"));
    assertThat(stage.ask("visitor", 3 * SCAN + FUTURE)).isEqualTo(answer(PREDICTED, "p4"));
  }

  @Test
  void noNodeWithinTheSpeedLimitCanDodgeAScan() {
    SplittableRandom random = new SplittableRandom(7);
    for (List<Integer> size : List.of(List.of(900, 600), List.of(50, 900), List.of(90, 90))) {
      Region region = new Region(10, 20, size.get(0), size.get(1));
      ScanPath path = new ScanPath(region, 100, Duration.ofSeconds(60), 10);
      for (int i = 0; i < 40; i++) {
        Point from = somewhere(region, random);
        Point way = somewhere(region, random).minus(from);
        double nearest = Double.POSITIVE_INFINITY;
        for (int millis = 0; millis < 60_000; millis += 10) {
          Point node = from.plus(way, Math.min(1, millis / 100.0 / way.length()));
          nearest = Math.min(nearest, node.distanceTo(path.at(i * 60_000L + millis)));
        }
        assertThat(nearest).isLessThanOrEqualTo(path.replicaRadius());
      }
    }
  }

  private static Point somewhere(Region region, SplittableRandom random) {
    return region
        .centre()
        .plus(region.east(), region.width() * random.nextDouble(-0.5, 0.5))
        .plus(region.north(), region.height() * random.nextDouble(-0.5, 0.5));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "vmn.predict | 74s | vmn.predict = 74s breaks condition (c)",
        "vmn.future | 31s | it must be 76s or more",
        "vmn.scan | 1s | vmn.scan = 1s breaks condition (b)",
        "vmn.range | 1 | condition (b)",
        "vmn.region | '' | needs vmn.region",
        "vmn.region | 91,0,400,400 | the centre's latitude",
        "vmn.region | 0,0,NaN,400 | the centre's latitude",
        "vmn.region | 0,0,400 | the centre's latitude"
      })
  void startNamesWhatASettingBreaks(String key, String value, String message) {
    Stage stage = empty(8, 0, 0);
    stage.settings.put(key, value);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> stage.start("a"))
        .withMessageContaining(message);
  }
}
