package dev.earshot.neighbors.plan;

import static dev.earshot.Neighbors.Basis.OBSERVED;
import static dev.earshot.Neighbors.Basis.PREDICTED;
import static dev.earshot.neighbors.MobileNetwork.answer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.earshot.Neighbors;
import dev.earshot.NodeId;
import dev.earshot.neighbors.MobileNetwork;
import dev.earshot.sim.Position;
import dev.earshot.sim.Site;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChancesTest {
  private static final NodeId B = NodeId.of("b");

  private static MobileNetwork network(String provider, double latitude) {
    MobileNetwork net = new MobileNetwork(1, Site.at(latitude, 0), provider);
    List.of("lookup", "status", "broadcast", "route").forEach(kind -> net.set(kind, "none"));
    net.set("vmn.region", latitude + ",0,400,300");
    net.sim.radio(300, 0);
    return net;
  }

  @Test
  void anAnswerTakesOnlyChancesThatCanBe() {
    Neighbors plain = answer(PREDICTED, "b");

    assertThat(plain.chanceOf(B)).isOne();
    assertThat(plain.chanceOf(NodeId.of("c"))).isZero();
    assertThat(plain.withChances(peer -> 0.25).chanceOf(B)).isEqualTo(0.25);
    assertThat(plain.withChances(peer -> 0.25)).isEqualTo(plain).hasSameHashCodeAs(plain);
    assertThatIllegalStateException().isThrownBy(() -> answer(OBSERVED).withChances(peer -> 0.5));
    assertThatIllegalStateException()
        .isThrownBy(() -> plain.withChances(peer -> Double.NaN).chanceOf(B));
  }

  @ParameterizedTest
  @ValueSource(strings = {"trajectory", "vmn"})
  void routesThatAreKeptAreCertain(String provider) {
    MobileNetwork net = network(provider, 46);
    net.stand("a", 0, 0);
    net.follow("b", 0, 0, 0, 200, 200, 0, 900, 200, 0);
    net.runTo(80);

    assertThat(net.ask("a", 99).chanceOf(B)).isOne();
    assertThat(net.ask("a", 101).chanceOf(B)).isZero();
    assertThat(net.ask("a", 99).chanceOf(NodeId.of("a"))).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"trajectory", "vmn"})
  void aPeerThatKeepsPuttingOffItsComingIsNotBelieved(String provider) {
    MobileNetwork net = network(provider, 46);
    net.stand("a", 0, 0);
    for (int now = 0; now <= 400; now += 10) {
      net.runTo(now);
      net.follow("b", now, 150, 0, now + 15, 150, 0, now + 30, 50, 0, now + 900, 50, 0);
    }
    net.runTo(404);

    assertThat(net.ask("a", 436)).isEqualTo(answer(PREDICTED, "b"));
    assertThat(net.ask("a", 436).chanceOf(B)).isLessThan(0.8);
  }

  @ParameterizedTest
  @CsvSource({"trajectory, 46", "trajectory, 90", "vmn, 0"})
  void noisyReportsLeaveTheEdgeInDoubt(String provider, double latitude) {
    MobileNetwork net = network(provider, latitude);
    SplittableRandom random = new SplittableRandom(1);
    net.report("a", random, 3, second -> Position.of(0, 0));
    net.report("b", random, 3, second -> Position.of(100, 0));
    net.report("near", random, 3, second -> Position.of(0, 30));
    net.report("far", random, 3, second -> Position.of(-190, 0));
    net.runTo(130);

    Neighbors soon = net.ask("a", 140);
    assertThat(soon.chanceOf(B)).isBetween(0.1, 0.9);
    assertThat(soon.chanceOf(NodeId.of("near"))).isGreaterThan(0.95);
    assertThat(soon.chanceOf(NodeId.of("far"))).isLessThan(0.05);
  }

  @Test
  void whatIsObservedIsCertainAndAPeerThatHasGoneHasNoChance() {
    MobileNetwork net = network("trajectory", 46);
    SplittableRandom random = new SplittableRandom(1);
    net.report("a", random, 0, second -> Position.of(second, 0));
    net.stand("b", 110, 0);
    net.runTo(20);

    assertThat(net.ask("a", 20).chanceOf(B)).isOne();
    assertThat(net.ask("a", 5).chanceOf(B)).isZero();
    assertThat(net.ask("a", 130).chanceOf(B)).isStrictlyBetween(0.3, 1.0);
    net.crash("b");
    net.runTo(50);
    assertThat(net.ask("a", 130).chanceOf(B)).isZero();
  }
}
