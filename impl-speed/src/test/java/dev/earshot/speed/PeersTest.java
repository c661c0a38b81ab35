package dev.earshot.speed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.testkit.TestNetwork;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What apps are promised, whichever provider runs. */
class PeersTest {
  @ParameterizedTest
  @CsvSource({"sync,phase", "sync,bloom", "sync,none", "speed,phase", "speed,none"})
  void aSubscriberSeesTheCurrentStateAndThenEachChange(String status, String presence) {
    TestNetwork net =
        new TestNetwork(1, "status", status, "presence", presence).chain("a", "b", "c");
    net.node("c").setStatus("here");
    net.run(15);
    List<String> all = net.events("a");
    List<String> one = net.events("a", "c");
    net.run(0.01);
    assertThat(all).containsExactlyInAnyOrder("ARRIVED b", "ARRIVED c \"here\"");
    assertThat(net.peers("a")).containsExactly("b", "c");

    net.node("c").setStatus("");
    net.run(5).node("c").setStatus("");
    net.run(5).close("c");
    net.run(120);
    assertThat(one).containsExactly("ARRIVED c \"here\"", "STATUS c \"\"", "LEFT c \"\"");
    assertThat(all).hasSize(4).endsWith("STATUS c \"\"", "LEFT c \"\"");
    assertThat(net.peers("a")).containsExactly("b");
    assertThat(net.status("a", "c")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5, 3, 7, 30})
  void aRestartIsOneDepartureAndOneArrivalWithTheNewStatus(double pause) {
    for (int seed = 0; seed < 6; seed++) {
      TestNetwork net = new TestNetwork(seed).chain("a", "b", "c", "d");
      for (int i = 0; i < 5; i++) {
        net.run(2).node("d").setStatus(i < 4 ? "draft " + i : "old");
      }
      net.run(seed < 3 ? 0.5 : 20);
      List<String> all = net.events("a");
      List<String> one = net.events("a", "d");
      if (seed % 2 == 0) {
        net.crash("d");
      } else {
        net.close("d");
      }
      net.run(pause).start("d").setStatus("new");
      net.run(40);
      assertThat(one)
          .as("seed %d", seed)
          .containsExactly("ARRIVED d \"old\"", "LEFT d \"old\"", "ARRIVED d \"new\"");
      assertThat(all).filteredOn(event -> event.contains(" d ")).isEqualTo(one);
      assertThat(net.node("d").diagnostics().warnings()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"sync", "speed"})
  void aRunThatSetsNoStatusOutbidsTheLastOnesStatus(String status) {
    for (int seed = 0; seed < 8; seed++) {
      TestNetwork net = new TestNetwork(seed, "status", status).chain("a", "b", "c").run(5);
      net.node("c").setStatus("old");
      net.run(1.5).crash("c");
      net.start("c");
      net.run(20);
      assertThat(net.status("a", "c")).as("seed %d", seed).isNull();
      assertThat(net.peers("a")).contains("c");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"sync", "speed"})
  void theLongestNameAndStatusCrossTheSmallestDatagrams(String provider) {
    TestNetwork net = new TestNetwork(2, "status", provider);
    net.sim.maxDatagram(200);
    String name = "é".repeat(64);
    String status = "😀".repeat(64);
    net.chain(name, "b", "c".repeat(128)).node(name).setStatus(status);
    net.run(10).start("late");
    net.sim.link("late", "c".repeat(128));
    net.run(2);
    assertThat(net.status("late", name)).isEqualTo(status);
    assertThat(net.peers("late")).hasSize(3);
  }

  @Test
  void aStatusPastTheLimitFailsAtTheCallAndTheOldOneStays() {
    TestNetwork net = new TestNetwork(3).chain("a", "b");
    net.node("a").setStatus("fine");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> net.node("a").setStatus("é".repeat(128) + "!"))
        .withMessageContaining("257 bytes")
        .withMessageContaining("256");
    net.run(2);
    assertThat(net.status("a", "a")).isEqualTo("fine");
    assertThat(net.status("b", "a")).isEqualTo("fine");
  }

  @Test
  void withoutAStatusProviderOnePeerCanStillBeFollowed() {
    TestNetwork net = new TestNetwork(4, "status", "none").chain("a", "b", "c");
    List<String> events = net.events("a", "c");
    net.run(5).close("c");
    net.run(30);
    assertThat(events).containsExactly("ARRIVED c", "LEFT c");
    assertThatIllegalStateException()
        .isThrownBy(() -> net.node("a").peers())
        .withMessageContaining("status=none");
  }

  @Test
  void aClosedSubscriptionHearsNoMore() {
    TestNetwork net = new TestNetwork(5).chain("a", "b").run(3);
    List<Object> events = new ArrayList<>();
    Subscription subscription = net.node("a").subscribe(events::add);
    net.run(1);
    subscription.close();
    net.node("b").setStatus("unheard");
    net.run(3);
    assertThat(events).hasSize(1);
  }

  @Test
  void aPrivateFriendIsAPeerOfThoseWhoHoldItsSecret() {
    String secret = "0123456789abcdef";
    TestNetwork net = new TestNetwork(6);
    net.start("a", "private.friend.p", secret);
    net.start("b");
    net.start("p", "private.secrets", secret);
    net.sim.link("a", "b");
    net.sim.link("b", "p");
    List<String> events = net.events("a");
    net.run(10);
    assertThat(net.peers("a")).containsExactly("b", "p");
    assertThat(net.peers("b")).containsExactly("a");
    net.close("p");
    net.run(30);
    assertThat(events).containsSubsequence("ARRIVED p", "LEFT p").hasSize(3);
  }

  @Test
  void aListenerThatFallsFarBehindStillSeesAlternationAndTheTrueState() {
    TestNetwork net = new TestNetwork(7, "presence", "none");
    List<Runnable> held = new ArrayList<>();
    net.start(net.builder("a").listenerExecutor(held::add));
    List<String> events = net.events("a");
    List<String> own = net.events("a", "a");
    net.sim.link("a", "b");
    net.start("b");
    net.run(1).close("b");
    net.run(1).start("b").setStatus("back");
    for (int i = 1; i <= 40_000; i++) {
      net.node("a").setStatus("s" + i);
    }
    net.run(5);
    List.copyOf(held).forEach(Runnable::run);
    assertThat(events).containsExactly("ARRIVED b", "LEFT b", "ARRIVED b \"back\"");
    assertThat(own).hasSizeLessThan(20_000).endsWith("STATUS a \"s40000\"");
    assertThat(own.get(0)).startsWith("ARRIVED a");
  }

  @ParameterizedTest
  @ValueSource(strings = {"sync", "speed"})
  void whenReadyAloneThereAreNoPeers(String status) {
    TestNetwork net = new TestNetwork(8, "status", status).chain("a");
    net.sim.await(net.node("a").whenReady(), Duration.ofSeconds(3));
    assertThat(net.peers("a")).isEmpty();
    assertThat(net.node("a").statusOf(NodeId.of("nobody"))).isEmpty();
  }
}
