package dev.earshot.phase;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.NodeId;
import java.util.List;
import org.junit.jupiter.api.Test;

class QuietPresenceTest {
  private final PresenceNetwork net = new PresenceNetwork(1);

  private void calmRow(int count, int reach) {
    net.row(count, reach, 1);
    net.run(10);
  }

  @Test
  void aNewcomerIsPresentAtAllAndKnowsAllWithinASecond() {
    calmRow(30, 3);
    net.link(29, 30, 1, 1);
    net.start(30);
    net.run(1);
    assertThat(net.thatSee(30)).hasSize(31);
    assertThat(net.running()).allMatch(peer -> net.sees(30, peer));
  }

  @Test
  void aGoodbyeClearsANodeWithinASecondWithoutAPhase() {
    calmRow(20, 3);
    net.close(9);
    net.run(1);
    assertThat(net.thatSee(9)).isEmpty();
    net.run(20);
    assertThat(net.meter("n0", "presence.phases")).isZero();
  }

  @Test
  void aCrashFadesAndClearsWithinEightSecondsWithoutAPhase() {
    calmRow(20, 3);
    List<String> departures = net.departures();
    net.crash(9);
    boolean faded = false;
    for (int tenth = 0; tenth < 80; tenth++) {
      net.run(0.1);
      faded |= net.node("n0").presenceOf(NodeId.of("n9")).isFading();
    }
    assertThat(faded).isTrue();
    net.run(20);
    assertThat(net.meter("n0", "presence.phases")).isZero();
    assertThat(departures).hasSize(19).allMatch(event -> event.endsWith(":9"));
  }

  @Test
  void twoCrashesSideBySideNeedNoPhase() {
    calmRow(20, 4);
    net.crash(9);
    net.run(2);
    net.crash(10);
    net.run(20);
    assertThat(net.thatSee(9)).isEmpty();
    assertThat(net.thatSee(10)).isEmpty();
    assertThat(net.meter("n0", "presence.phases")).isZero();
  }

  @Test
  void twoCrashesThatSplitTheNetworkAreFoundOut() {
    calmRow(12, 2);
    net.crash(5);
    net.crash(6);
    net.run(12);
    assertThat(net.thatSee(11)).containsExactly(7, 8, 9, 10, 11);
  }

  @Test
  void aBrokenLinkWithAWayRoundShowsNowhere() {
    calmRow(40, 1);
    net.link(0, 39, 1, 1);
    net.run(5);
    List<String> departures = net.departures();
    net.link(10, 11, 0, 0);
    net.run(30);
    assertThat(departures).isEmpty();
    assertThat(net.meter("n0", "presence.phases")).isZero();
  }

  @Test
  void aPartitionClearsTheFarSideAndRejoins() {
    calmRow(10, 1);
    List<String> departures = net.departures();
    net.link(4, 5, 0, 0);
    net.run(12);
    assertThat(net.thatSee(9)).containsExactly(5, 6, 7, 8, 9);
    net.crash(7);
    net.run(20);
    net.link(4, 5, 1, 1);
    net.run(3);
    assertThat(net.thatSee(0)).containsExactly(0, 1, 2, 3, 4, 5, 6);
    assertThat(net.thatSee(7)).isEmpty();
    assertThat(departures).doesNotHaveDuplicates().doesNotContain("0:4", "4:0", "5:6");
  }

  @Test
  void aRelayThatSaysGoodbyeOrRestartsElsewhereTakesThoseBehindItAway() {
    calmRow(7, 1);
    net.close(5);
    net.crash(2);
    net.link(2, 3, 0, 0);
    net.start(2);
    net.run(15);
    assertThat(net.thatSee(0)).containsExactly(0, 1, 2);
    assertThat(net.thatSee(3)).containsExactly(3, 4);
    assertThat(net.thatSee(6)).containsExactly(6);
  }

  @Test
  void aNodeThatComesBackAfterItsGoodbyeIsHeardAtOnceHoweverOften() {
    calmRow(5, 1);
    for (int round = 0; round < 80; round++) {
      net.close(4);
      net.run(0.5);
      assertThat(net.thatSee(4)).as("round %d", round).isEmpty();
      net.start(4);
      net.run(1);
      assertThat(net.thatSee(4)).as("round %d", round).hasSize(5);
    }
  }

  @Test
  void nobodyLeavesFalselyOnALossyChainWhosePhasesKeepComing() {
    net.row(11, 1, 0.5);
    net.run(40);
    List<String> departures = net.departures();
    net.link(10, 11, 1, 1);
    net.link(11, 12, 1, 1);
    net.start(12);
    for (int round = 0; round < 20; round++) {
      net.start(11);
      net.run(5);
      net.crash(11);
      net.run(25);
    }
    assertThat(net.meter("n0", "presence.phases")).isGreaterThan(15);
    assertThat(departures).isEmpty();
  }

  @Test
  void smallDatagramsCarryALargeFilter() {
    net.sim.maxDatagram(200);
    calmRow(150, 4);
    net.link(0, 150, 0.8, 0.8);
    net.start(150);
    net.run(10);
    assertThat(net.running()).allMatch(peer -> net.sees(150, peer));
  }

  @Test
  void inThePapersSmallFilterADepartureHarmsNobodyWhoSharesItsCells() {
    net.set("phase.cells", "128");
    net.set("phase.hashes", "4");
    calmRow(16, 3);
    List<String> departures = net.departures();
    net.close(8);
    net.run(10);
    assertThat(departures).hasSize(15).allMatch(event -> event.endsWith(":8"));
  }
}
