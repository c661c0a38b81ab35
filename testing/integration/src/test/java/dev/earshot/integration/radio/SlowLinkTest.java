package dev.earshot.integration.radio;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.LookupResult;
import dev.earshot.Match;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.testkit.TestNetwork;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** LoRa at 5.5 kbit/s, with 5% loss and no setting but the duty. */
class SlowLinkTest {
  private final TestNetwork net = new TestNetwork(1, "link.duty", "10%");

  SlowLinkTest() {
    net.sim.lora("SF7BW125");
  }

  /** Pairs in a row, each of which hears the pairs beside it, span four hops. */
  private void startLadder() {
    String[] ids = TestNetwork.ids(10);
    for (int b = 0; b < ids.length; b++) {
      net.start(ids[b]);
      for (int a = Math.max(0, b / 2 * 2 - 2); a < b; a++) {
        net.sim.link(ids[a], ids[b], 0.95, 0.95);
      }
    }
    assertThat(net.sim.runUntil(this::haveAllMet, ofMinutes(5))).isTrue();
    net.sim.run(ofMinutes(5));
  }

  private boolean haveAllMet() {
    return net.nodes.values().stream().allMatch(n -> n.peers().size() == net.nodes.size() - 1);
  }

  @Test
  void changesStillSpreadAfterAPhaseAndACrashShowsInFiveMinutes() {
    startLadder();
    List<String> events = net.events("n0");
    net.sim.run(ofHours(6));
    net.node("n9").publish(Offer.of("water", "well"));
    net.sim.run(ofMinutes(5));

    net.crash("n6");
    net.sim.run(ofMinutes(5));

    assertThat(net.nodes.values()).noneMatch(node -> node.isPresent("n6"));
    assertThat(events).filteredOn(event -> event.contains("LEFT")).containsExactly("LEFT n6");
    assertThat(net.growth("presence.repairs", 600)).isZero();
  }

  @Test
  void aMessageOnAKnownRouteTakesFewDatagrams() {
    startLadder();
    net.node("n6").messages().onMessage("t", message -> {});
    send();
    Duration time = Duration.ZERO;
    long datagrams = 0;

    for (int i = 0; i < 50; i++) {
      net.sim.run(ofMinutes(1));
      Instant began = net.sim.now();
      datagrams -= net.sim.datagramsSent();
      send();
      time = time.plus(Duration.between(began, net.sim.now()));
      datagrams += net.sim.datagramsSent();
    }

    assertThat(time.dividedBy(50)).isLessThan(Duration.ofSeconds(5));
    assertThat(datagrams).isLessThan(50 * 12);
  }

  private void send() {
    net.sim.await(net.node("n0").messages().send(NodeId.of("n6"), "t", new byte[40]), ofHours(1));
  }

  @Test
  void reportsOfProgressGetBackThroughRelaysThatALongMessageKeepsBusy() {
    net.chain(0.95, TestNetwork.ids(5)).sim.run(ofMinutes(10));
    List<Message> received = new ArrayList<>();
    net.node("n4").messages().onMessage("t", received::add);

    net.sim.await(
        net.node("n0").messages().send(NodeId.of("n4"), "t", new byte[30_000]), ofHours(3));

    assertThat(received).hasSize(1);
  }

  @Test
  void lookupsWatchesStatusAndBroadcastsCrossFourHops() {
    startLadder();
    List<Message> heard = new ArrayList<>();
    net.node("n9").messages().onMessage("t", heard::add);
    AtomicReference<List<Match>> watched = new AtomicReference<>();
    net.node("n1").watch(Query.of("water"), watched::set);
    net.node("n9").publish(Offer.of("water", "well"));
    net.node("n0").setStatus("thirsty");

    LookupResult found = net.sim.await(net.node("n0").search(Query.of("water")), ofHours(1));
    net.sim.await(net.node("n0").messages().broadcast("t", new byte[3_000]), ofHours(1));
    net.sim.run(ofMinutes(30));

    assertThat(found.isComplete()).isTrue();
    assertThat(found.matches()).hasSize(1);
    assertThat(watched.get()).hasSize(1);
    assertThat(net.status("n9", "n0")).isEqualTo("thirsty");
    assertThat(heard).hasSize(1);
  }

  @Test
  void aBroadcastThatCouldNotSpreadInTimeIsRefused() {
    net.chain("a", "b").sim.run(ofMinutes(5));

    assertThatThrownBy(() -> net.await(net.node("a").messages().broadcast("t", new byte[9_000])))
        .hasMessageContainingAll("too slow", "5562 bytes", "rapid.retention");
  }

  @Test
  void anIdleCrowdKeepsWithinATenthOfTheChannel() {
    for (String id : TestNetwork.ids(20)) {
      net.nodes.keySet().forEach(other -> net.sim.link(id, other, 0.95, 0.95));
      net.start(id);
    }
    net.sim.run(ofHours(1));
    Duration before = net.sim.busyTime("n0");

    net.sim.run(ofHours(1));

    assertThat(haveAllMet()).isTrue();
    assertThat(net.total("links.lost")).isZero();
    assertThat(net.sim.busyTime("n0").minus(before)).isLessThan(ofMinutes(6));
  }

  @Test
  void anIntervalThatIsSetWinsAndNeighborsNeedNotAgree() {
    net.start("a", "beacon.interval", "3m");
    net.start("b");
    net.sim.link("a", "b");

    net.sim.run(ofHours(2));

    assertThat(net.meter("a", "beacon.interval.millis")).isEqualTo(180_000);
    assertThat(net.meter("b", "beacon.interval.millis")).isBetween(9_000L, 11_000L);
    assertThat(haveAllMet()).isTrue();
    assertThat(net.total("links.lost")).isZero();
  }
}
