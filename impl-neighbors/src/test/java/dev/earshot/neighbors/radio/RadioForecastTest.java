package dev.earshot.neighbors.radio;

import static dev.earshot.Neighbors.Basis.PREDICTED;
import static dev.earshot.Neighbors.Basis.UNKNOWN;
import static dev.earshot.neighbors.MobileNetwork.answer;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Neighbors;
import dev.earshot.NodeId;
import dev.earshot.Waypoint;
import dev.earshot.testkit.TestNetwork;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class RadioForecastTest {
  private static final NodeId B = NodeId.of("b");

  private final TestNetwork net =
      new TestNetwork(1, "lookup", "none", "status", "none", "broadcast", "none", "route", "none");

  private Neighbors ahead(long seconds) {
    return net.node("a").neighborsAt(net.sim.now().plusSeconds(seconds));
  }

  /** Links a and b for so many seconds, and then parts them for so many. */
  private void visit(double stay, double away) {
    net.sim.link("a", "b");
    net.run(stay);
    net.cut("a", "b");
    net.run(away);
  }

  @Test
  void aSteadyLinkIsExpectedToLastForAThirdOfThePast() {
    net.chain("a", "b", "far").run(600);

    assertThat(ahead(1)).isEqualTo(answer(PREDICTED, "b"));
    assertThat(ahead(30).chanceOf(B)).isStrictlyBetween(0.95, 1.0);
    assertThat(ahead(195)).isEqualTo(answer(PREDICTED, "b"));
    assertThat(ahead(215)).isEqualTo(answer(UNKNOWN));
    for (String other : List.of("a", "far", "nobody")) {
      assertThat(ahead(30).chanceOf(NodeId.of(other))).isZero();
    }
    net.node("b").close();
    net.run(1);
    assertThat(ahead(30).chanceOf(B)).isLessThan(0.5);
  }

  @Test
  void neitherAPauseNorWhatIsOlderThanTheHistoryCountsAsPast() {
    net.start("a", "radio.history", "60s");
    net.start("b");
    net.run(10);
    net.sim.pause("a", ofMinutes(5));
    net.run(310);
    assertThat(ahead(15).basis()).isEqualTo(UNKNOWN);

    visit(100, 10);
    assertThat(ahead(15).chanceOf(B)).isPositive();
    assertThat(ahead(25).basis()).isEqualTo(UNKNOWN);
    net.run(60);
    assertThat(ahead(15).chanceOf(B)).isZero();
  }

  @Test
  void aClosedNodeForecastsNothing() {
    net.chain("a", "b").run(30);
    var closed = net.node("a");
    closed.close();

    assertThat(closed.neighborsAt(net.sim.now().plusSeconds(1))).isEqualTo(answer(UNKNOWN));
  }

  @Test
  void learnsHowLongLinksLastAndThatAPeerComesBack() {
    net.start("a");
    net.start("b");
    for (int i = 0; i < 25; i++) {
      visit(50, 51);
    }
    net.sim.link("a", "b");
    net.run(8);
    assertThat(ahead(16).chanceOf(B)).isGreaterThan(0.7);
    net.run(38);
    assertThat(ahead(32)).isEqualTo(answer(PREDICTED));
    visit(4, 44);
    Neighbors back = ahead(32);
    double chance = back.chanceOf(B);
    assertThat(back).isEqualTo(answer(PREDICTED, "b"));

    visit(50, 10);
    assertThat(back.chanceOf(B)).as("the chance in an answer that was kept").isEqualTo(chance);
  }

  @Test
  void aStrangerHasAChanceInACrowdThatMixesIfItIsPresent() {
    net.chain("b", "stranger").start("a");
    net.run(10);
    for (int i = 0; i < 3; i++) {
      visit(20, 20);
    }
    net.sim.link("a", "b");
    net.run(10);

    assertThat(ahead(30).chanceOf(NodeId.of("stranger"))).isStrictlyBetween(0.0, 0.5);
    assertThat(ahead(30).chanceOf(NodeId.of("nobody"))).isZero();
  }

  @Test
  void learnsThatRisingLossEndsALink() {
    LinkModel model = LinkModel.untrained(100);
    PeerRecord clean = PeerRecord.stranger(B, 0).met(0);
    PeerRecord fading = PeerRecord.stranger(NodeId.of("c"), 0).met(0).measured(false, 0.3f);
    for (int i = 0; i < 100; i++) {
      model = model.learn(model.trial(List.of(clean, fading), 500), answer(PREDICTED, "b").nodes());
    }

    assertThat(LogisticRegression.chance(model.logOdds(clean, 500))).isGreaterThan(0.8);
    assertThat(LogisticRegression.chance(model.logOdds(fading, 500))).isLessThan(0.2);
  }

  @Test
  void claimsThatDoNotComeTrueGiveWayToTheBaseRate() {
    Skill skill = Skill.UNTRIED;
    for (int i = 0; i < 400; i++) {
      skill = skill.after(skill.claim(i % 3 - 1), i % 4 == 0);
    }

    assertThat(Skill.UNTRIED.temper(3)).isEqualTo(3);
    assertThat(LogisticRegression.chance(skill.temper(3))).isBetween(0.23, 0.29);
  }

  @Test
  void onlyTheLastFormerNeighborsAreRemembered() {
    PeerRecords records = new PeerRecords(1, Long.MAX_VALUE);
    records.met(B, 0);
    for (int i = 0; i < 1_000; i++) {
      records.met(NodeId.of("v" + i), i);
      records.parted(NodeId.of("v" + i), i + 1, true);
    }

    assertThat(records.all()).hasSize(PeerRecords.MAX_FORMER + 1);
    assertThat(records.sample()).hasSize(13).map(PeerRecord::id).contains(B, NodeId.of("v999"));
  }

  @Test
  void aPositionOrARouteBringsOneWarningThatNamesTrajectory() {
    net.start("a").mobility().reportPosition(46, 6);
    net.node("a").mobility().reportPosition(46, 7);
    net.start("b").mobility().planRoute(List.of(Waypoint.of(Instant.EPOCH, 46, 7)));
    net.start("c").mobility().planRoute(List.of());
    net.run(1);

    for (String id : List.of("a", "b")) {
      assertThat(net.node(id).diagnostics().warnings())
          .singleElement()
          .asString()
          .contains("neighbors=trajectory");
    }
    assertThat(net.node("c").diagnostics().warnings()).isEmpty();
  }
}
