package dev.earshot.neighbors.vmn;

import static dev.earshot.Neighbors.Basis.PREDICTED;
import static dev.earshot.Neighbors.Basis.UNKNOWN;
import static dev.earshot.neighbors.MobileNetwork.answer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.earshot.Earshot;
import dev.earshot.neighbors.MobileNetwork;
import dev.earshot.neighbors.plan.Point;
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

  /**
   * Returns a 400 m square in which nine posts leave no point more than 95 m from a node. They take
   * the modes by turns.
   */
  private static MobileNetwork crowded(
      long seed, double latitude, double longitude, int datagram, String... modes) {
    MobileNetwork net = empty(seed, latitude, longitude);
    net.sim.maxDatagram(datagram);
    for (int i = 0; i < 9; i++) {
      net.set("vmn.mode", modes[i % modes.length]);
      net.stand(post(i, datagram), 133.0 * (i % 3 - 1), 133.0 * Math.floorDiv(i - 3, 3));
    }
    return net;
  }

  private static String post(int number, int datagram) {
    return "p".repeat(datagram == 200 ? 127 : 1) + number;
  }

  private static MobileNetwork empty(long seed, double latitude, double longitude) {
    MobileNetwork net = new MobileNetwork(seed, Site.at(latitude, longitude), "vmn");
    net.sim.radio(250, 0);
    net.set("vmn.region", latitude + "," + longitude + ",400,400");
    net.set("vmn.range", "250");
    net.set("vmn.max-speed", "8");
    net.set("vmn.scan", SCAN + "s");
    net.set("vmn.future", FUTURE + "s");
    net.set("vmn.predict", FUTURE + 3 * SCAN + "s");
    return net;
  }

  @ParameterizedTest(name = "seed {0} at {1},{2} in datagrams of {3}, {4}")
  @CsvSource({
    "1, 46.5, 6.6, 1200, carried",
    "2, -17, 180, 200, exact",
    "3, 90, 30, 1200, exact carried"
  })
  void isExactUnderThePapersAssumptions(
      long seed, double latitude, double longitude, int size, String modes) {
    MobileNetwork net = crowded(seed, latitude, longitude, size, modes.split(" "));
    SplittableRandom random = new SplittableRandom(seed);
    for (int i = 0; i < 5; i++) {
      net.wander("n" + i, random, 400, 8);
    }
    net.runTo(SCAN);
    assertThat(net.ask("n0", SCAN - 1).basis()).isEqualTo(UNKNOWN);

    net.runTo(3 * SCAN);
    long restarts = net.total("neighbors.vmn.restarts");
    int named = 0;
    for (double now = 3 * SCAN; now < 7 * SCAN; now += 2.48) {
      net.runTo(now);
      named += net.assertExact(random.nextDouble(2 * SCAN, now), PREDICTED);
      named += net.assertExact(now, PREDICTED);
      named += net.assertExact(now + random.nextDouble(FUTURE), PREDICTED);
      named += net.assertExact(now + FUTURE, PREDICTED);
      assertThat(net.ask("n0", now + FUTURE + 1)).isEqualTo(answer(UNKNOWN));
    }
    assertThat(named).isGreaterThan(1_000);
    assertThat(net.total("neighbors.vmn.restarts")).isEqualTo(restarts);
    assertThat(net.total("neighbors.vmn.handovers")).isGreaterThan(40);
  }

  @Test
  void theStateOutlivesAnyOneReplica() {
    MobileNetwork net = crowded(4, 0, 0, 1_200, "exact");
    for (int i = 0; i < 9; i++) {
      net.stand("twin" + i, 133.0 * (i % 3 - 1), 133.0 * Math.floorDiv(i - 3, 3));
    }
    net.runTo(3 * SCAN + 4);
    for (int i = 0; i < 9; i++) {
      net.crash("twin" + i);
    }
    long restarts = net.total("neighbors.vmn.restarts");
    net.runTo(6 * SCAN);

    assertThat(net.total("neighbors.vmn.restarts")).isEqualTo(restarts);
    assertThat(net.ask("p4", 6 * SCAN + FUTURE)).isEqualTo(answer(PREDICTED));
    assertThat(net.ask("p4", 3 * SCAN)).isEqualTo(answer(PREDICTED, "twin4"));
  }

  @Test
  void overEmptyGroundTheExactModeRestartsAndClaimsNothingUntilItHasAWholeRound() {
    MobileNetwork net = empty(5, 0, 0);
    net.set("vmn.mode", "exact");
    net.stand("a", -133, -133);
    net.stand("b", -133, -100);
    net.runTo(6 * SCAN);

    assertThat(net.total("neighbors.vmn.restarts")).isGreaterThan(2);
    assertThat(net.ask("a", 6 * SCAN)).isEqualTo(answer(UNKNOWN, "b"));

    for (int i = 1; i < 9; i++) {
      net.stand("p" + i, 133.0 * (i % 3 - 1), 133.0 * Math.floorDiv(i - 3, 3));
    }
    net.runTo(9 * SCAN);
    assertThat(net.ask("a", 9 * SCAN + FUTURE)).isEqualTo(answer(PREDICTED, "b"));
  }

  @Test
  void nothingIsCarriedWhileTheVirtualNodeLives() {
    assertThat(settledBytes("carried")).isCloseTo(settledBytes("exact"), withinPercentage(10));
  }

  private static long settledBytes(String mode) {
    MobileNetwork net = crowded(9, 0, 0, 1_200, mode);
    net.runTo(4 * SCAN);
    long before = net.sim.bytesSent();
    net.runTo(6 * SCAN);
    return net.sim.bytesSent() - before;
  }

  @Test
  void reportedPositionsServeInPlaceOfAPlan() {
    MobileNetwork net = crowded(6, 0, 0, 1_200, "exact");
    Earshot visitor = net.start("visitor");
    net.sim.place("visitor", 0, 0);
    net.sim.scheduler().every(Duration.ofSeconds(1), () -> visitor.mobility().reportPosition(0, 0));
    net.runTo(3 * SCAN);

    assertThat(net.ask("p4", 3 * SCAN + FUTURE)).isEqualTo(answer(PREDICTED, "visitor"));
    assertThat(net.ask("visitor", 3 * SCAN + FUTURE)).isEqualTo(answer(PREDICTED, "p4"));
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
    MobileNetwork net = empty(8, 0, 0);
    net.set(key, value);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> net.start("a"))
        .withMessageContaining(message);
  }
}
