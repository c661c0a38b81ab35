package dev.earshot.speed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.testkit.TestNetwork;
import org.junit.jupiter.api.Test;

class SpeedTest {
  private static TestNetwork net(String pushHops) {
    return new TestNetwork(
        1, "status", "speed", "presence", "none", "speed.push-hops", "" + pushHops);
  }

  @Test
  void aPushGoesAsFarAsItsScope() {
    TestNetwork net = net("3").chain(TestNetwork.ids(6)).run(20);
    net.node("n0").setStatus("near");
    net.run(60);
    assertThat(net.status("n3", "n0")).isEqualTo("near");
    assertThat(net.status("n4", "n0")).isNull();
  }

  @Test
  void aContactBeyondThePushPollsAndThoseOnTheWayOverhear() {
    TestNetwork net = net("1").chain(TestNetwork.ids(5)).run(20);
    net.node("n0").setStatus("far");
    net.run(60).events("n4", "n0");
    net.run(10);
    assertThat(net.status("n4", "n0")).isEqualTo("far");
    assertThat(net.status("n2", "n0")).isEqualTo("far");
  }

  @Test
  void aCacheAnswersForANodeThatIsOutOfReach() {
    TestNetwork net = net("1").chain("a", "mule").chain("x", "y").run(5);
    net.node("a").setStatus("left behind");
    net.run(5).cut("a", "mule");
    net.run(300).sim.link("mule", "x");
    assertThat(net.run(60).status("y", "a")).isNull();
    net.events("y", "a");
    assertThat(net.run(10).status("y", "a")).isEqualTo("left behind");
  }

  @Test
  void aFreshContactIsNotPolledAndAFormerOneNever() {
    TestNetwork net = net("10").chain("a", "b").run(5);
    Subscription contact = net.node("a").subscribe(NodeId.of("b"), event -> {});
    for (int i = 0; i < 10; i++) {
      net.node("b").setStatus("change " + i);
      net.run(20);
    }
    assertThat(net.meter("a", "status.polls")).isZero();
    long polls = net.run(300).meter("a", "status.polls");
    assertThat(polls).isBetween(4L, 10L);
    contact.close();
    assertThat(net.run(300).meter("a", "status.polls")).isEqualTo(polls);
  }

  @Test
  void amongManyNeighboursFewForwardAPush() {
    TestNetwork net = net("10");
    net.sim.radio(100, 0);
    for (String id : TestNetwork.ids(20)) {
      net.sim.place(id, 0, 0);
      net.start(id);
    }
    net.run(20).node("n0").setStatus("hi");
    assertThat(net.growth("status.bytes.sent", 5)).isBetween(25L, 6 * 30L);
    assertThat(net.nodes.keySet()).allMatch(id -> "hi".equals(net.status(id, "n0")));
  }

  @Test
  void aChangeMadeInASmallPartitionSpreadsWhenThatRejoins() {
    TestNetwork net = net("10").chain(TestNetwork.ids(6)).run(20);
    net.cut("n1", "n2");
    net.run(20).node("n0").setStatus("cut off");
    net.run(60).sim.link("n1", "n2");
    assertThat(net.run(10).status("n5", "n0")).isEqualTo("cut off");
  }

  @Test
  void asPublishedOnlyAPushOfTenHopsAndAPollBringAStatus() {
    TestNetwork net =
        new TestNetwork(1, "status", "speed", "presence", "none", "speed.mode", "published");
    net.chain(TestNetwork.ids(12)).run(10).node("n0").setStatus("near");
    assertThat(net.run(20).status("n10", "n0")).isEqualTo("near");
    assertThat(net.status("n11", "n0")).isNull();

    net.cut("n1", "n2");
    net.run(20).node("n0").setStatus("cut off");
    net.run(10).sim.link("n1", "n2");
    assertThat(net.run(20).status("n2", "n0")).isEqualTo("near");
    net.events("n3", "n0");
    assertThat(net.run(20).status("n3", "n0")).isEqualTo("cut off");
    assertThat(net.status("n5", "n0")).isEqualTo("near");

    net.sim.link("new", "n0");
    net.run(5).start("new");
    assertThat(net.run(5).status("new", "n1")).isNull();

    assertThatThrownBy(() -> net.start("odd", "speed.push-hops", "5"))
        .hasMessageContaining("speed.mode=published pushes 10 hops");
  }

  @Test
  void theLongGoneAreForgottenAndTheLivingAreNot() {
    TestNetwork net =
        new TestNetwork(2, "status", "speed", "presence", "none", "speed.lease", "4m")
            .chain("a", "b", "c");
    net.events("a", "c");
    net.run(10).crash("c");
    assertThat(net.run(900).peers("a")).containsExactly("b");
  }
}
