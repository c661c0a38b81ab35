package dev.earshot.integration.radio;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.testkit.TestNetwork;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LeavesTest {
  private final TestNetwork net = new TestNetwork(1);

  /** The shortest way from a to b is through the node that becomes a leaf. */
  private void startRing() {
    net.chain(0.95, "leaf", "a", "x", "y", "b").sim.link("b", "leaf", 0.95, 0.95);
    net.run(10);
  }

  private int hops(String from, String to) {
    return net.await(net.node(from).ping(NodeId.of(to))).hops();
  }

  @Test
  void trafficGoesAroundALeafAndThroughItAgainLater() {
    startRing();
    List<String> events = net.events("a");
    assertThat(hops("a", "b")).isEqualTo(2);

    net.node("leaf").setLeaf(true);
    long relayed = net.run(1).meter("leaf", "reactive.relayed");
    assertThat(hops("a", "b")).isEqualTo(3);
    assertThat(net.meter("leaf", "reactive.relayed")).isEqualTo(relayed);

    net.node("leaf").setLeaf(false);
    net.run(90);
    assertThat(hops("a", "b")).isEqualTo(2);
    assertThat(events).noneMatch(event -> event.contains("LEFT"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"pdi", "rigs", "valley-walk"})
  void aLeafUsesEveryService(String lookup) {
    net.set("lookup", lookup);
    startRing();
    net.node("leaf").setLeaf(true);
    List<Message> received = new ArrayList<>();
    for (String id : List.of("leaf", "x")) {
      net.node(id).publish(Offer.of("key", id));
      net.node(id).setStatus("I am " + id);
      net.node(id).messages().onMessage("t", received::add);
    }
    net.run(60);

    for (List<String> pair : List.of(List.of("leaf", "x"), List.of("x", "leaf"))) {
      String from = pair.get(0);
      String to = pair.get(1);
      assertThat(net.values(from, "key")).containsExactlyInAnyOrder("leaf", "x");
      assertThat(net.status(from, to)).isEqualTo("I am " + to);
      net.await(net.node(from).messages().broadcast("t", new byte[1]));
      net.await(net.node(from).messages().send(NodeId.of(to), "t", new byte[1]));
    }
    net.run(10);
    assertThat(received).hasSize(4);
  }

  @Test
  void aLeafDoesNotJoinTwoParts() {
    net.chain("a", "leaf", "b").run(10);

    net.node("leaf").setLeaf(true);
    net.run(30);

    assertThat(net.node("a").isPresent("b")).isFalse();
    assertThat(net.node("b").isPresent("a")).isFalse();
    assertThat(List.of(hops("leaf", "a"), hops("leaf", "b"))).containsOnly(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"a", "b"})
  void aLeafOutlivesEitherNeighbor(String crashed) {
    net.chain("a", "x", "b").start("leaf", "leaf", "true");
    net.sim.link("leaf", "a");
    net.sim.link("leaf", "b");
    net.run(10);

    net.crash(crashed);
    net.run(30);

    assertThat(net.peers("leaf")).hasSize(2).contains("x");
    assertThat(hops("x", "leaf")).isEqualTo(2);
  }
}
