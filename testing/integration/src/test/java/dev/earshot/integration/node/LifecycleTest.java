package dev.earshot.integration.node;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import dev.earshot.EarshotException;
import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import dev.earshot.Subscription;
import dev.earshot.sim.Simulation;
import dev.earshot.testkit.TestNetwork;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class LifecycleTest {
  private static final NodeId B = NodeId.of("b");

  private final TestNetwork net = new TestNetwork(1);
  private final Simulation sim = net.sim;

  @Test
  void aLoneNodeListensForAWhileAndOneWithANeighbourIsReadyWithinHalfASecond() {
    Earshot a = sim.start(net.builder("a"));
    assertThat(sim.runUntil(a.whenReady()::isDone, ofSeconds(2))).isFalse();
    assertThat(sim.runUntil(a.whenReady()::isDone, ofSeconds(1))).isTrue();
    assertThat(a.whenReady()).isCompleted();

    sim.link("a", "b");
    Earshot b = sim.start(net.builder("b"));
    assertThat(sim.runUntil(b.whenReady()::isDone, ofSeconds(1).dividedBy(2))).isTrue();
  }

  @Test
  void closingFailsPendingAndLaterFutures() {
    Earshot a = sim.start(net.builder("a"));
    CompletableFuture<Void> pending = a.whenPresent(B);
    a.close();
    a.close();
    for (CompletableFuture<Void> future : List.of(pending, a.whenPresent(B), a.whenReady())) {
      assertThatThrownBy(() -> sim.await(future, ofSeconds(1)))
          .cause()
          .isInstanceOfSatisfying(
              EarshotException.class,
              e -> assertThat(e.reason()).isEqualTo(EarshotException.Reason.CLOSED));
    }
    assertThatThrownBy(() -> a.subscribe(B, event -> {})).hasMessageContaining("closed");
  }

  @Test
  void aSubscriptionBeginsWithTheCurrentStateAndEndsWhenClosed() {
    sim.link("a", "b");
    Earshot a = sim.start(net.builder("a"));
    Earshot b = sim.start(net.builder("b"));
    sim.run(ofSeconds(1));
    List<PeerEvent.Kind> events = new ArrayList<>();
    Subscription subscription = a.subscribe(B, event -> events.add(event.kind()));
    sim.run(ofSeconds(1));
    subscription.close();
    b.close();
    sim.run(ofSeconds(1));
    assertThat(events).containsExactly(PeerEvent.Kind.ARRIVED);
  }

  @Test
  void aListenersExceptionFailsTheSimulationsRun() {
    sim.link("a", "b");
    sim.start(net.builder("b"));
    sim.start(net.builder("a"))
        .subscribe(
            B,
            event -> {
              throw new ArithmeticException("mine");
            });
    assertThatThrownBy(() -> sim.run(ofSeconds(1))).isInstanceOf(ArithmeticException.class);
  }

  @Test
  void aMisspeltProviderIsNamedWithTheNearest() {
    assertThatThrownBy(() -> sim.start(net.builder("a").set("presence", "blom")))
        .hasMessageContainingAll("presence", "blom", "the nearest is bloom");
  }
}
