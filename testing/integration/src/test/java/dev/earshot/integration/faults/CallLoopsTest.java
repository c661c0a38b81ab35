package dev.earshot.integration.faults;

import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import dev.earshot.Earshot;
import dev.earshot.EarshotException;
import dev.earshot.EarshotException.Reason;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.Transport;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** An app that calls faster than its node can work. A paused node stands for a busy one. */
class CallLoopsTest {
  private static final NodeId PEER = NodeId.of("b");
  private static final Offer OFFER = Offer.of("map", "of a");

  private final Simulation sim = Simulation.seeded(1);
  private Earshot busy;
  private Earshot peer;

  @BeforeEach
  void startAndPause() {
    sim.link("a", "b");
    busy = sim.start(Earshot.builder("net").id("a").set("neighbors", "trajectory"));
    peer = sim.start(Earshot.builder("net").id("b").set("neighbors", "trajectory"));
    sim.run(ofSeconds(5));
    sim.pause("a", ofSeconds(1));
  }

  static Stream<Named<Consumer<Earshot>>> calls() {
    return Stream.of(
        named("status", node -> node.setStatus("busy")),
        named("position", node -> node.mobility().reportPosition(1, 2)),
        named("route", node -> node.mobility().planRoute(List.of())),
        named("publish", node -> node.publish(OFFER).close()),
        named("subscribe", node -> node.subscribe(event -> {}).close()),
        named("watch", node -> node.watch(Query.of("map"), matches -> {}).close()),
        named("lookup", node -> node.lookup("map").cancel(false)),
        named("send", node -> node.messages().send(PEER, "t", new byte[1]).cancel(false)));
  }

  @ParameterizedTest
  @MethodSource("calls")
  void aLoopLeavesTheHeapLevel(Consumer<Earshot> call) {
    call.accept(busy);
    long early = Reach.countFrom(sim);
    for (int i = 0; i < 1_000; i++) {
      call.accept(busy);
    }

    assertThat(Reach.countFrom(sim)).isEqualTo(early);
  }

  @Test
  void aLookupSeesTheOfferThatWasOpenWhenItWasCalled() {
    CompletableFuture<List<Match>> during;
    try (Subscription offer = busy.publish(OFFER)) {
      during = busy.lookup(Query.of("map").withHops(0));
    }
    CompletableFuture<List<Match>> after = busy.lookup(Query.of("map").withHops(0));

    assertThat(sim.await(during, ofSeconds(5))).hasSize(1);
    assertThat(sim.await(after, ofSeconds(5))).isEmpty();
  }

  @Test
  void aFullQueueRefusesFuturesButTakesTheLastStatus() {
    Query local = Query.of("map").withHops(0);
    CompletableFuture<List<Match>> last;
    int rounds = 0;
    do {
      busy.setStatus("busy");
      last = busy.lookup(local);
    } while (last.complete(List.of()) && ++rounds < 300_000);
    busy.setStatus("last");

    assertThat(rounds).isEqualTo(249_999);
    assertThat(last.handle((value, e) -> ((EarshotException) e).reason()))
        .isCompletedWithValue(Reason.OVERLOADED);
    sim.run(ofSeconds(3));
    assertThat(peer.statusOf(busy.id())).contains("last");
    assertThat(sim.await(busy.lookup(local), ofSeconds(5))).isEmpty();
  }

  @Test
  void aListenerOnADirectExecutorMayWaitForTheNodeAndCloseIt() {
    CompletableFuture<List<Match>> found = new CompletableFuture<>();
    try (Earshot node =
        Earshot.builder("net").transport(new Silence()).listenerExecutor(Runnable::run).start()) {
      node.watch(
          Query.of("other"),
          matches -> {
            node.publish(OFFER);
            while (node.diagnostics().counters().get("earshot.lookup.offers") == 0
                && !found.isDone()) {
              Thread.onSpinWait();
            }
            node.close();
            found.complete(matches);
          });

      assertThat(found.orTimeout(30, SECONDS).join()).isEmpty();
    }
  }

  private static final class Silence implements Transport {
    @Override
    public void open(Receiver receiver) {}

    @Override
    public boolean broadcast(ByteBuffer datagram) {
      return true;
    }

    @Override
    public void close() {}
  }
}
