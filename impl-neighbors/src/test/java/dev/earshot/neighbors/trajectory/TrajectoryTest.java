package dev.earshot.neighbors.trajectory;

import static dev.earshot.Neighbors.Basis.OBSERVED;
import static dev.earshot.Neighbors.Basis.PREDICTED;
import static dev.earshot.Neighbors.Basis.UNKNOWN;
import static dev.earshot.neighbors.MobileNetwork.answer;
import static java.time.temporal.ChronoUnit.MILLIS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.earshot.Earshot;
import dev.earshot.Encounter;
import dev.earshot.Mobility;
import dev.earshot.NodeId;
import dev.earshot.Waypoint;
import dev.earshot.neighbors.MobileNetwork;
import dev.earshot.sim.Position;
import dev.earshot.sim.Site;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrajectoryTest {
  private final MobileNetwork net = new MobileNetwork(1, Site.at(46.52, 6.58), "trajectory");

  @BeforeEach
  void switchOnTheRadio() {
    net.sim.radio(250, 0);
  }

  @ParameterizedTest(name = "seed {0} at {1},{2} with loss {3}")
  @CsvSource({"1, 46.5, 6.6, 0", "2, -17, 180, 0.2", "3, 90, 0, 0", "4, -89.9995, -120, 0.1"})
  void isExactInThePastPresentAndFuture(long seed, double latitude, double longitude, double loss) {
    MobileNetwork field = new MobileNetwork(seed, Site.at(latitude, longitude), "trajectory");
    SplittableRandom random = new SplittableRandom(seed);
    field.sim.radio(300, loss);
    for (int i = 0; i < 10; i++) {
      field.wander("n" + i, random, 400, 8);
    }
    int named = 0;
    for (int now = 20; now <= 120; now += 20) {
      field.runTo(now);
      named += field.assertExact(now, OBSERVED);
      for (int i = 0; i < 10; i++) {
        named += field.assertExact(random.nextDouble(now), OBSERVED);
        named += field.assertExact(now + random.nextDouble(1, 180), PREDICTED);
      }
    }
    assertThat(named).isGreaterThan(1_000);
  }

  @Test
  void findsABriefMeetingBetweenWaypoints() {
    net.stand("a", 0, 0);
    net.follow("b", 0, -200, 99.5, 10, -200, 99.5, 50, 200, 99.5, 60, 200, 99.5);
    net.runTo(9);

    double half = Math.sqrt(100 * 100 - 99.5 * 99.5) / 10;
    Encounter meeting = net.node("a").encounters(Instant.MIN, Instant.MAX).get(0);
    assertThat(meeting.start()).isCloseTo(net.at(30 - half), within(20, MILLIS));
    assertThat(meeting.end()).isCloseTo(net.at(30 + half), within(20, MILLIS));
    assertThat(meeting.basis()).isEqualTo(PREDICTED);
    assertThat(meeting.isOngoing()).isFalse();
  }

  @Test
  void aLongLegFollowsTheGroundAcrossTheDateLineAndThePole() {
    List<Earshot> all = List.of(net.start("a"), net.start("b"), net.start("flyer"));
    net.sim.link("a", "flyer");
    net.sim.link("b", "flyer");
    all.get(0).mobility().planRoute(List.of(point(0, 0, -180), point(9_000, 0, 180)));
    all.get(1).mobility().planRoute(List.of(point(0, 90, 0), point(9_000, 90, 77)));
    all.get(2)
        .mobility()
        .planRoute(
            List.of(
                point(0, 0, 170),
                point(2_000, 0, -170),
                point(4_000, 80, -170),
                point(6_000, 80, 10)));
    net.runTo(10);

    assertThat(net.ask("flyer", 1_000)).isEqualTo(answer(PREDICTED, "a"));
    assertThat(net.ask("flyer", 1_001)).isEqualTo(answer(PREDICTED));
    assertThat(net.ask("flyer", 5_000)).isEqualTo(answer(PREDICTED, "b"));
  }

  private Waypoint point(double second, double latitude, double longitude) {
    return Waypoint.of(net.at(second), latitude, longitude);
  }

  @Test
  void aNewPlanChangesTheFutureAndNotThePast() {
    net.stand("a", 0, 0);
    net.stand("b", 50, 0);
    net.runTo(100);
    net.follow("b", 100, 50, 0, 200, 150, 0, 900, 150, 0);
    net.runTo(101);

    assertThat(net.ask("a", 160)).isEqualTo(answer(PREDICTED));
    net.runTo(300);
    assertThat(net.node("a").encounters(net.at(0), net.at(900)))
        .singleElement()
        .satisfies(
            met -> {
              assertThat(met.start()).isEqualTo(net.at(0));
              assertThat(met.end()).isCloseTo(net.at(150), within(20, MILLIS));
              assertThat(met.basis()).isEqualTo(OBSERVED);
            });
  }

  @Test
  void whereAPlanSaysNothingTheAnswerIsUnknown() {
    net.start("lost");
    net.follow("a", 0, 0, 0, 600, 0, 0);
    net.follow("brief", 0, 10, 0, 60, 10, 0);
    net.follow("far", 0, 200, 0, 30, 200, 0);
    net.stand("steady", 0, 10);
    net.sim.place("lost", 0, 0);
    net.runTo(10);

    assertThat(net.ask("lost", 10)).isEqualTo(answer(UNKNOWN));
    assertThat(net.ask("a", 60)).isEqualTo(answer(PREDICTED, "brief", "steady"));
    assertThat(net.ask("a", 61)).isEqualTo(answer(UNKNOWN, "steady"));
    assertThat(net.ask("a", 600)).isEqualTo(answer(PREDICTED, "steady"));
    assertThat(net.ask("a", 601)).isEqualTo(answer(UNKNOWN));
    net.node("a").mobility().planRoute(List.of());
    assertThat(net.ask("a", 20)).isEqualTo(answer(UNKNOWN));
    assertThat(net.ask("a", 5)).isEqualTo(answer(OBSERVED, "brief", "steady"));
  }

  @Test
  void badInputFailsAtTheCallAndTheOldPlanStays() {
    net.stand("a", 0, 0);
    net.stand("b", 50, 0);
    net.runTo(10);
    Mobility mobility = net.node("a").mobility();

    assertThatIllegalArgumentException()
        .isThrownBy(() -> mobility.reportPosition(Double.NaN, 0))
        .withMessageContaining("latitude is NaN");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> point(0, 90.1, 0))
        .withMessageContaining("latitude is 90.1");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> mobility.reportPosition(0, -181))
        .withMessageContaining("longitude");
    for (int second : List.of(19, 20)) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> mobility.planRoute(List.of(point(20, 1, 1), point(second, 2, 2))))
          .withMessageContaining("out of order");
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> mobility.planRoute(Collections.nCopies(4_097, point(20, 1, 1))))
        .withMessageContaining("limit is 4096");
    assertThat(net.ask("a", 100)).isEqualTo(answer(PREDICTED, "b"));
  }

  @Test
  void aPlanMayRunFromTheFirstInstantToTheLast() {
    net.stand("a", 0, 0);
    net.stand("b", 0, 0);
    List<Waypoint> always =
        List.of(Waypoint.of(Instant.MIN, 46.52, 6.58), Waypoint.of(Instant.MAX, 46.52, 6.58));
    net.nodes.values().forEach(node -> node.mobility().planRoute(always));
    net.runTo(10);

    assertThat(net.ask("a", 1e9)).isEqualTo(answer(PREDICTED, "b"));
  }

  @Test
  void reckonsFromReportedPositionsUpToTheHorizon() {
    net.stand("a", 0, 0);
    Earshot walker = net.start("b");
    net.sim.link("a", "b");
    for (int second = 0; second <= 10; second++) {
      net.runTo(second);
      Waypoint fix = net.site.waypoint(net.sim.now(), Position.of(2.0 * second - 200, 0));
      walker.mobility().reportPosition(fix.latitude(), fix.longitude());
    }

    assertThat(net.ask("a", 49)).isEqualTo(answer(PREDICTED));
    assertThat(net.ask("a", 51)).isEqualTo(answer(PREDICTED, "b"));
    assertThat(net.ask("b", 130)).isEqualTo(answer(PREDICTED, "a"));
    assertThat(net.ask("b", 131)).isEqualTo(answer(UNKNOWN));
    assertThat(net.total("neighbors.plans.sent")).isLessThan(8);

    net.runTo(140);
    walker.mobility().reportPosition(46.52, 6.58);
    assertThat(net.ask("b", 135)).isEqualTo(answer(UNKNOWN));
    assertThat(net.ask("b", 140)).isEqualTo(answer(OBSERVED, "a"));
  }

  @Test
  void anUnchangedPlanIsNotSentAgain() {
    net.stand("a", 0, 0);
    net.stand("b", 50, 0);
    net.runTo(10);
    long sent = net.total("neighbors.plans.sent") + net.total("neighbors.plans.requests");
    net.stand("b", 50, 0);
    net.runTo(300);

    assertThat(sent).isPositive();
    assertThat(net.total("neighbors.plans.sent") + net.total("neighbors.plans.requests"))
        .isEqualTo(sent);
  }

  @Test
  void aPlanIsCarriedToNodesThatItsMakerCannotReachYet() {
    net.follow("a", 0, 0, 0, 200, 0, 0, 300, 1_000, 0, 900, 1_000, 0);
    net.follow("ferry", 0, 0, 200, 20, 0, 200, 70, 1_000, 200, 900, 1_000, 200);
    net.stand("b", 1_000, 0);
    net.runTo(150);

    assertThat(net.node("b").isPresent("a")).isFalse();
    assertThat(net.ask("b", 295)).isEqualTo(answer(PREDICTED, "a"));
  }

  @Test
  void thoseWhoCloseCrashOrRestartWithoutAPlanDropOut() {
    List.of("a", "closes", "crashes", "restarts").forEach(id -> net.stand(id, id.length(), 0));
    net.runTo(10);
    net.node("closes").close();
    net.crash("crashes");
    net.crash("restarts");
    net.start("restarts");
    net.runTo(10.1);

    assertThat(net.ask("a", 100).nodes()).doesNotContain(NodeId.of("closes")).isNotEmpty();
    net.runTo(45);
    assertThat(net.ask("a", 100)).isEqualTo(answer(PREDICTED));
    assertThat(net.ask("a", 5)).isEqualTo(answer(OBSERVED, "closes", "crashes", "restarts"));

    net.stand("crashes", 0, 0);
    net.runTo(55);
    assertThat(net.ask("a", 100)).isEqualTo(answer(PREDICTED, "crashes"));
  }

  @Test
  void aWrongClockShiftsNothing() {
    net.stand("a", 0, 0);
    net.start("b");
    net.sim.stepClock("b", Duration.ofHours(-1));
    net.sim.link("a", "b");
    net.follow("b", -3_600, -200, 0, -3_400, 0, 0);
    net.runTo(10);
    net.sim.stepClock("a", Duration.ofHours(2));

    assertThat(net.ask("a", 7_299.9)).isEqualTo(answer(PREDICTED));
    assertThat(net.ask("a", 7_300.1)).isEqualTo(answer(PREDICTED, "b"));
  }

  @Test
  void theLongestRouteCrossesSmallLossyDatagramsWithTheLongestIds() {
    net.sim.maxDatagram(200);
    net.sim.radio(250, 0.1);
    String traveller = "t".repeat(128);
    String host = "h".repeat(128);
    double[] route = new double[3 * 4_096];
    for (int i = 0; i < 4_096; i++) {
      route[3 * i] = i * 0.75;
      route[3 * i + 1] = i < 4_000 ? 400 + i % 2 : 0;
    }
    net.follow(traveller, route);
    net.stand("relay", 200, 0);
    net.stand(host, 0, 0);
    net.runTo(60);

    assertThat(net.ask(host, 2_990)).isEqualTo(answer(PREDICTED));
    assertThat(net.ask(host, 3_010)).isEqualTo(answer(PREDICTED, traveller));
  }
}
