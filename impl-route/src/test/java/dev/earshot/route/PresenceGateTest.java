package dev.earshot.route;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.EarshotException.Reason;
import dev.earshot.NodeId;
import dev.earshot.sim.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Peers that are absent, new, or restarted. */
class PresenceGateTest {
  private final MessagingNetwork net = new MessagingNetwork();
  private final Simulation sim = net.sim;

  @ParameterizedTest
  @CsvSource({"phase, false", "bloom, false", "none, true"})
  void aSendToAnAbsentPeerFloodsOnlyWithoutPresence(String presence, boolean floods) {
    net.set("presence", presence);
    net.settledChain(4, 1);

    List<CompletableFuture<Void>> sent = new ArrayList<>();
    for (int i = 0; i < 20; i++) {
      sent.add(net.send("n0", "nobody", "x"));
      sim.run(ofSeconds(1));
    }

    assertThat(sent).allMatch(future -> net.failure(future).reason() == Reason.ABSENT);
    assertThat(net.meter("n0", "reactive.seeks{role=origin}") > 0).isEqualTo(floods);
  }

  @ParameterizedTest
  @ValueSource(strings = {"phase", "bloom", "none"})
  void aPeerThatHasOnlyJustStartedIsNotRefused(String presence) {
    net.set("presence", presence);
    net.settledChain(10, 0.9);
    sim.link("n9", "new");
    net.start("new");

    net.awaitAll(List.of(net.send("n0", "new", "there"), net.send("new", "n0", "back")));
    assertThat(net.texts("new")).containsExactly("there");
    assertThat(net.texts("n0")).containsExactly("back");
  }

  @ParameterizedTest
  @CsvSource({"phase, n1", "phase, n3", "none, n3"})
  void aHeldMessageWaitsForAPeerThatCrashedJustBefore(String presence, String peer) {
    net.set("presence", presence);
    net.settledChain(4, 1);
    net.await(net.send("n0", peer, "warm"));
    sim.crash(peer);
    var held = net.at("n0").send(NodeId.of(peer), "t", "held".getBytes(UTF_8), ofMinutes(10));
    sim.run(ofMinutes(2));
    assertThat(held).isNotDone();
    net.start(peer);

    sim.await(held, ofSeconds(10));
    sim.run(ofSeconds(1));
    assertThat(net.texts(peer)).containsExactly("held");
  }

  @ParameterizedTest
  @ValueSource(strings = {"n1", "n3"})
  void aSendJustAfterARestartOfEitherEndArrives(String peer) {
    net.settledChain(4, 1);
    net.await(net.send("n0", peer, "warm"));
    sim.crash(peer);
    net.start(peer);
    net.await(net.send("n0", peer, "to the new run"));
    sim.crash("n0");
    net.start("n0");
    net.awaitAll(List.of(net.send("n0", peer, "from the new run")));

    assertThat(net.texts(peer)).containsExactly("to the new run", "from the new run");
  }

  @Test
  void aMessageThatTheLastRunMayHaveHadIsNotGivenToTheNext() {
    net.settledChain(3, 1);
    net.await(net.send("n0", "n2", "warm"));
    sim.link("n1", "n2", 1, 0);
    var unsure = net.send("n0", "n2", "unsure");
    sim.run(ofMillis(300));
    assertThat(net.texts("n2")).contains("unsure");
    sim.crash("n2");
    sim.link("n1", "n2");
    net.start("n2");
    var next = net.send("n0", "n2", "next");

    assertThat(net.failure(unsure))
        .hasMessageContaining("restarted")
        .matches(failure -> failure.reason() == Reason.NO_RECEIPT);
    net.awaitAll(List.of(next));
    assertThat(net.texts("n2")).containsExactly("next");
  }

  @Test
  void aLostReceiptAndALongPartitionCauseNoSecondDelivery() {
    net.settledChain(3, 1);
    var held = net.at("n0").send(NodeId.of("n2"), "t", "once".getBytes(UTF_8), ofMinutes(10));
    sim.runUntil(() -> !net.got.get("n2").isEmpty(), ofSeconds(5));
    sim.link("n0", "n1", 0, 0);
    sim.run(ofMinutes(5));
    assertThat(held).isNotDone();
    sim.link("n0", "n1");

    net.awaitAll(List.of(held));
    assertThat(net.texts("n2")).containsExactly("once");
  }
}
