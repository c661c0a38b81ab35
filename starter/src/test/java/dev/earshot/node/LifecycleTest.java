package dev.earshot.node;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import dev.earshot.EarshotException;
import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import dev.earshot.Subscription;
import dev.earshot.sim.Simulation;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class LifecycleTest {
  private static final NodeId B = NodeId.of("b");

  private final Simulation sim = Simulation.seeded(1);

  private static Earshot.Builder node(String id) {
    return Earshot.builder("net").id(id);
  }

  @Test
  void aLoneNodeIsReadyWithinHalfASecond() {
    Earshot a = sim.start(node("a"));
    assertThat(sim.runUntil(a.whenReady()::isDone, ofSeconds(1).dividedBy(2))).isTrue();
    assertThat(a.whenReady()).isCompleted();
  }

  @Test
  void closingFailsPendingAndLaterFutures() {
    Earshot a = sim.start(node("a"));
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
    Earshot a = sim.start(node("a"));
    Earshot b = sim.start(node("b"));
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
    sim.start(node("b"));
    sim.start(node("a"))
        .subscribe(
            B,
            event -> {
              throw new ArithmeticException("mine");
            });
    assertThatThrownBy(() -> sim.run(ofSeconds(1))).isInstanceOf(ArithmeticException.class);
  }

  @Test
  void metersShowInTheAppsRegistryUntilTheNodeCloses() {
    MeterRegistry registry = new SimpleMeterRegistry();
    sim.link("a", "b");
    Earshot a = sim.start(node("a").with(MeterRegistry.class, registry));
    sim.start(node("b"));
    sim.run(ofSeconds(5));
    double datagrams = registry.get("earshot.datagrams.sent").functionCounter().count();
    double bytes = registry.get("earshot.bytes.sent").functionCounter().count();
    assertThat(bytes + 28 * datagrams).isEqualTo((double) sim.bytesSent("a"));
    assertThat(registry.get("earshot.links").tags("network", "net", "node", "a").gauge().value())
        .isEqualTo(1);
    a.close();
    assertThat(registry.getMeters()).isEmpty();
    assertThat(registry.isClosed()).isFalse();
  }

  @Test
  void aMisspeltProviderIsNamedWithTheNearest() {
    assertThatThrownBy(() -> sim.start(node("a").set("presence", "blom")))
        .hasMessageContainingAll("presence", "blom", "the nearest is bloom");
  }

  @Test
  void aKindThatIsOffSaysSo() {
    Earshot a = sim.start(node("a").set("presence", "none"));
    assertThatThrownBy(() -> a.isPresent(B))
        .hasMessageContainingAll("presence=none", "earshot-impl-phase");
    assertThat(a.diagnostics().settings()).containsEntry("presence", "none");
  }

  @Test
  void idsAreComparedAfterNfcAndLimited() {
    assertThat(NodeId.of("Zoe\u0308")).isEqualTo(NodeId.of("Zo\u00eb"));
    assertThatThrownBy(() -> NodeId.of("ü".repeat(65))).hasMessageContainingAll("130", "128");
    assertThatThrownBy(() -> Earshot.builder("")).hasMessageContaining("network name is empty");
  }
}
