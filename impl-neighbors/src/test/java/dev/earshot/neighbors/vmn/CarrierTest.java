package dev.earshot.neighbors.vmn;

import static dev.earshot.Neighbors.Basis.PREDICTED;
import static dev.earshot.Neighbors.Basis.UNKNOWN;
import static dev.earshot.neighbors.MobileNetwork.answer;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.NodeId;
import dev.earshot.neighbors.MobileNetwork;
import dev.earshot.sim.Position;
import dev.earshot.sim.Site;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Runs the manual's example, whose region these few nodes leave mostly empty. */
class CarrierTest {
  private final MobileNetwork net = new MobileNetwork(1, Site.at(46.52, 6.58), "vmn");

  @BeforeEach
  void setUpAsInTheManual() {
    List.of("lookup", "status", "broadcast", "route").forEach(kind -> net.set(kind, "none"));
    net.set("vmn.region", "46.52,6.58,400,300");
    net.sim.radio(100, 0);
  }

  @Test
  void walkersGetAnswersThoughTheVirtualNodeKeepsCrashing() {
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < 12; i++) {
      net.wander("n" + i, random, 250, 2);
    }
    int named = 0;
    for (int now = 150; now < 300; now += 13) {
      net.runTo(now);
      named += net.assertExact(now - 30, PREDICTED) + net.assertExact(now + 60, PREDICTED);
    }

    assertThat(named).isGreaterThan(500);
    assertThat(net.total("neighbors.vmn.restarts")).isGreaterThan(5);
  }

  @Test
  void aPlanIsCarriedAcrossEmptyGround() {
    net.follow("a", 0, -190, 0, 150, -190, 0, 300, 110, 0, 900, 110, 0);
    net.follow("ferry", 0, -110, 0, 70, -110, 0, 170, 90, 0, 180, 110, 0, 900, 110, 0);
    net.stand("b", 150, 0);
    net.runTo(225);

    assertThat(net.node("b").isPresent("a")).isFalse();
    assertThat(net.ask("b", 280)).isEqualTo(answer(PREDICTED, "a", "ferry"));
  }

  @Test
  void itClaimsNothingInTheFirstRoundOrLongAfterItLastMetAnother() {
    net.stand("a", 0, 0);
    net.stand("b", 50, 0);
    net.runTo(30);
    assertThat(net.ask("a", 30)).isEqualTo(answer(UNKNOWN, "b"));
    net.runTo(70);
    assertThat(net.ask("a", 130)).isEqualTo(answer(PREDICTED, "b"));

    net.crash("b");
    net.runTo(320);
    assertThat(net.ask("a", 320)).isEqualTo(answer(UNKNOWN));
  }

  @Test
  void aNewRouteAWithdrawalAndAGoodbyeCountWithinSeconds() {
    List.of("a", "turns", "withdraws", "closes").forEach(id -> net.stand(id, id.length(), 0));
    net.runTo(70);
    assertThat(net.ask("a", 130).nodes()).hasSize(3);

    net.follow("turns", 70, 5, 0, 130, 125, 0, 900, 125, 0);
    net.node("withdraws").mobility().planRoute(List.of());
    net.close("closes");
    net.runTo(75);
    assertThat(net.ask("a", 100)).isEqualTo(answer(PREDICTED, "turns"));
    assertThat(net.ask("a", 130)).isEqualTo(answer(PREDICTED));
    assertThat(net.ask("withdraws", 100)).isEqualTo(answer(UNKNOWN));
  }

  @Test
  void deadReckoningIsCorrectedWithinTheRound() {
    net.stand("a", 0, 0);
    net.report("b", new SplittableRandom(1), 0, s -> Position.of(60 + 2 * Math.max(0, s - 100), 0));
    net.runTo(112);

    assertThat(net.ask("a", 115)).isEqualTo(answer(PREDICTED, "b"));
    assertThat(net.ask("a", 125)).isEqualTo(answer(PREDICTED));
  }

  @Test
  void outsideTheRegionNoPositionIsTold() {
    net.stand("a", 300, 0);
    net.stand("b", 310, 0);
    net.runTo(130);

    assertThat(net.total("neighbors.plans.sent")).isZero();
    assertThat(net.ask("a", 130)).isEqualTo(answer(UNKNOWN));
  }

  @Test
  void anExactNodeOutOfRadioRangeIsFoundThroughAReplica() {
    net.set("vmn.radius", "150");
    net.stand("a", 55, 0);
    net.set("vmn.mode", "exact");
    net.stand("between", 0, 0);
    net.stand("unheard", -55, 0);
    net.stand("exact", 55, 1);
    net.runTo(200);

    assertThat(net.ask("exact", 200).nodes()).contains(NodeId.of("unheard"));
    assertThat(net.ask("a", 200).nodes()).contains(NodeId.of("unheard"));
  }

  @Test
  void nodesThatCarryNothingAreFoundAndFindTheCarriers() {
    net.stand("a", 0, 0);
    net.stand("b", 10, 0);
    net.set("vmn.mode", "exact");
    net.stand("exact", 20, 0);
    net.runTo(200);

    assertThat(net.ask("a", 260)).isEqualTo(answer(PREDICTED, "b", "exact"));
    assertThat(net.ask("exact", 200).nodes()).contains(NodeId.of("a"), NodeId.of("b"));
    assertThat(net.ask("exact", 200).basis()).isEqualTo(UNKNOWN);
  }
}
