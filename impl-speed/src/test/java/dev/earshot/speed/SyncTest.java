package dev.earshot.speed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.testkit.TestNetwork;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SyncTest {
  @Test
  void aStatusTravelsWithANodeBetweenPartitions() {
    TestNetwork net = new TestNetwork(1).chain("a", "mule").chain("x", "y");
    net.node("a").setStatus("at the gate");
    net.run(10).cut("a", "mule");
    net.run(600).sim.link("mule", "x");
    net.run(5);
    assertThat(net.status("y", "a")).isEqualTo("at the gate");
    assertThat(net.peers("y")).containsExactly("mule", "x");
  }

  @Test
  void anOldRunFromAnotherPartitionNeverReplacesANewerOne() {
    for (int seed = 0; seed < 6; seed++) {
      TestNetwork net = new TestNetwork(seed).chain("a", "old").chain("new");
      for (int i = 0; i < 5; i++) {
        net.run(1).node("a").setStatus("before " + i);
      }
      net.run(10).crash("a");
      net.cut("a", "old");
      net.sim.link("a", "new");
      net.start("a").setStatus("after");
      net.run(10).crash("a");
      net.sim.link("old", "new");
      for (int i = 0; i < 100; i++) {
        assertThat(net.run(0.1).status("new", "a")).isEqualTo("after");
      }
      assertThat(net.status("old", "a")).isEqualTo("after");
      assertThat(net.growth("status.bytes.sent", 60)).isZero();
    }
  }

  @Test
  void aNewcomerKnowsEveryoneOnceItIsReady() {
    TestNetwork net = new TestNetwork(2).chain(TestNetwork.ids(60)).run(20);
    net.sim.link("n0", "new");
    net.sim.await(net.start("new").whenReady(), Duration.ofSeconds(2));
    assertThat(net.peers("new")).hasSize(60);
  }

  @Test
  void aLinkBetweenNodesThatAgreeCostsNothing() {
    TestNetwork net = new TestNetwork(3).chain(TestNetwork.ids(10)).run(20);
    net.sim.link("n0", "n9");
    assertThat(net.growth("status.bytes.sent", 30)).isZero();
  }

  @Test
  void anExchangeCostsAsMuchAsTheDifferenceAndNotAsTheTable() {
    TestNetwork net = new TestNetwork(4, "presence", "none").chain(TestNetwork.ids(120));
    net.nodes.values().forEach(node -> node.setStatus("x".repeat(100)));
    net.run(20).cut("n0", "n1");
    net.run(20).node("n0").setStatus("one");
    net.node("n50").setStatus("two");
    net.run(20).sim.link("n0", "n1");
    long before = net.meter("n0", "status.bytes.sent") + net.meter("n1", "status.bytes.sent");
    net.run(10);
    long after = net.meter("n0", "status.bytes.sent") + net.meter("n1", "status.bytes.sent");
    assertThat(net.status("n0", "n50")).isEqualTo("two");
    assertThat(net.status("n119", "n0")).isEqualTo("one");
    assertThat(after - before).isLessThan(600);
  }

  @ParameterizedTest
  @ValueSource(strings = {"phase", "none"})
  void theLongGoneAreForgottenAndTheLivingAreNot(String presence) {
    TestNetwork net =
        new TestNetwork(5, "sync.lease", "4m", "presence", presence).chain("a", "b", "c", "gone");
    net.node("gone").setStatus("bye");
    net.node("c").setStatus("staying");
    List<String> events = net.run(10).events("a");
    net.start("away");
    net.sim.link("away", "a");
    net.run(10).cut("away", "a");
    net.crash("gone");
    assertThat(net.run(60).status("a", "gone")).isEqualTo("bye");
    assertThat(net.run(220).status("a", "gone")).isNull();

    net.sim.link("away", "a");
    net.run(1200);
    assertThat(net.nodes.keySet()).allSatisfy(id -> assertThat(net.status(id, "gone")).isNull());
    assertThat(net.meter("a", "status.names")).isEqualTo(4);
    assertThat(events).filteredOn(event -> event.contains(" c ")).hasSize(1);
    assertThat(events).filteredOn(event -> event.contains(" gone ")).hasSize(2);
  }

  @Test
  void aFalsePresenceDoesNotKeepAName() {
    TestNetwork net =
        new TestNetwork(
            8, "sync.lease", "2m", "presence", "bloom", "bloom.cells", "64", "bloom.hashes", "16");
    net.chain(TestNetwork.ids(20)).run(20);
    net.crash("n19");
    net.run(200);
    assertThat(net.node("n0").isPresent("n19")).as("falsely present").isTrue();
    assertThat(net.peers("n0")).hasSize(18).doesNotContain("n19");
  }

  @Test
  void renewalsThatAreLostCauseNoDeparture() {
    TestNetwork net =
        new TestNetwork(6, "sync.lease", "4m", "presence", "none")
            .chain(TestNetwork.ids(6))
            .run(10);
    List<String> events = net.events("n0");
    for (int i = 0; i < 5; i++) {
      net.sim.link("n" + i, "n" + (i + 1), 0.6, 0.6);
    }
    net.run(1800);
    assertThat(events).hasSize(5);
  }

  @Test
  void pastTheNumberToCarryTheLongestAbsentStayOnlyWhereTheyWereHeard() {
    TestNetwork net = new TestNetwork(7, "sync.carry", "16").chain("a", "b", "c", "visitor");
    net.node("visitor").setStatus("first");
    net.run(5).cut("c", "visitor");
    net.run(20);
    for (String id : TestNetwork.ids(150)) {
      net.sim.link("a", id);
      net.start(id);
      net.run(0.5).close(id);
    }
    net.run(30).sim.link("c", "new");
    net.start("new");
    net.run(5);
    assertThat(net.meter("new", "status.names")).isBetween(12L, 90L);
    assertThat(net.status("b", "visitor")).isEqualTo("first");
    assertThat(net.growth("status.bytes.sent", 20)).isLessThan(20);

    net.sim.link("a", "visitor");
    assertThat(net.run(15).status("new", "visitor")).isEqualTo("first");
    assertThat(net.growth("status.bytes.sent", 20)).isLessThan(20);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6})
  void afterAnyChurnAllAgreeAndFallSilent(long seed) {
    Random random = new Random(seed);
    String[] ids = TestNetwork.ids(seed % 4 == 0 ? 40 : 10);
    TestNetwork net = new TestNetwork(seed, "sync.lease", "7d");
    net.sim.maxDatagram(seed % 3 == 0 ? 200 : 1200);
    List<String> events = net.chain(ids).events("n0");
    for (int step = 0; step < 80; step++) {
      String id = ids[1 + random.nextInt(ids.length - 1)];
      String other = ids[random.nextInt(ids.length)];
      if (!net.nodes.containsKey(id)) {
        net.start(id);
      } else {
        switch (random.nextInt(6)) {
          case 0 -> net.crash(id);
          case 1 -> net.close(id);
          case 2, 3 -> net.node(id).setStatus(step + "x".repeat(random.nextInt(250)));
          default -> {
            if (!other.equals(id)) {
              net.sim.link(id, other, random.nextInt(3) / 2.0, random.nextInt(3) / 2.0);
            }
          }
        }
      }
      net.run(random.nextDouble() * 3);
    }
    for (int i = 0; i < ids.length; i++) {
      if (!net.nodes.containsKey(ids[i])) {
        net.start(ids[i]);
      }
      net.sim.link(ids[i], ids[(i + 1) % ids.length]);
    }
    net.run(60);
    for (String at : ids) {
      assertThat(net.peers(at)).hasSize(ids.length - 1);
      assertThat(net.node(at).diagnostics().warnings()).noneMatch(w -> w.contains("same id"));
      for (String of : ids) {
        assertThat(net.status(at, of)).as("%s at %s", of, at).isEqualTo(net.status(of, of));
      }
      List<String> comings =
          events.stream().filter(e -> e.matches("(ARRIVED|LEFT) " + at + "( .*)?")).toList();
      for (int i = 0; i < comings.size(); i++) {
        assertThat(comings.get(i)).startsWith(i % 2 == 0 ? "ARRIVED" : "LEFT");
      }
      assertThat(comings.size() % 2).isEqualTo(at.equals("n0") ? 0 : 1);
    }
    assertThat(net.growth("status.bytes.sent", 30)).isZero();
  }
}
