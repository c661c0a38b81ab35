package dev.earshot.route;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.EarshotException.Reason;
import dev.earshot.Echo;
import dev.earshot.NodeId;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Pings, and the distances that they and messages leave behind. */
class PingTest {
  private final MessagingNetwork net = new MessagingNetwork();

  @Test
  void anEchoHasTheHopsAndTheRoundTripAndNoListenerSeesIt() {
    net.settledChain(6, 1);
    net.sim.latency("n4", "n5", ofMillis(10));

    List<Echo> echoes = Stream.of("n0", "n1", "n5").map(this::ping).map(net::await).toList();

    assertThat(echoes).extracting(Echo::hops).containsExactly(0, 1, 5);
    assertThat(echoes.get(2).roundTrip()).isBetween(ofMillis(28), ofMillis(40));
    assertThat(net.got.values()).allMatch(List::isEmpty);
  }

  @Test
  void aPingFindsTheShortestRouteThoughALongerOneIsInUseAndFloodsOnce() {
    net.settledChain(9, 1);
    net.await(net.send("n0", "n6", "first"));
    net.sim.link("n8", "n0");
    net.run(10);
    net.await(net.send("n0", "n6", "second"));
    assertThat(hopsTo("n6")).hasValue(6);
    long floods = net.meter("n0", "reactive.seeks{role=origin}") + 1;

    List<CompletableFuture<Echo>> together = List.of(ping("n6"), ping("n6"));
    assertThat(together.stream().map(net::await)).extracting(Echo::hops).containsExactly(3, 3);
    assertThat(hopsTo("n6")).hasValue(3);

    assertThat(net.await(ping("n6")).hops()).isEqualTo(3);
    assertThat(net.meter("n0", "reactive.seeks{role=origin}")).isEqualTo(floods);
  }

  @Test
  void aDistanceIsForgottenWithTimeButANeighboursIsNot() {
    net.settledChain(4, 1);
    assertThat(hopsTo("n1")).hasValue(1);
    assertThat(hopsTo("n3")).isEmpty();

    net.await(ping("n3"));
    net.run(55);
    assertThat(hopsTo("n3")).hasValue(3);
    net.run(10);
    assertThat(hopsTo("n3")).isEmpty();
    assertThat(hopsTo("n1")).hasValue(1);
  }

  @Test
  void aDistanceFollowsAPeerThatComesNearAndGoesAway() {
    net.settledChain(4, 1);
    net.sim.link("n0", "n3");
    net.run(5);
    assertThat(hopsTo("n3")).hasValue(1);
    assertThat(net.await(ping("n2")).hops()).isEqualTo(2);

    net.cut("n0", "n3");
    net.run(15);
    assertThat(hopsTo("n3")).isEmpty();
    assertThat(net.await(ping("n3")).hops()).isEqualTo(3);
    assertThat(hopsTo("n3")).hasValue(3);
  }

  @Test
  void aPingFailsAsASendDoesAndSeeksNoRouteToTheAbsent() {
    net.settledChain(3, 1);

    assertThat(net.failure(ping("nobody")))
        .hasMessage("The ping failed: \"nobody\" is not present.")
        .matches(failure -> failure.reason() == Reason.ABSENT);
    assertThat(net.meter("n0", "reactive.seeks{role=origin}")).isZero();

    net.await(ping("n2"));
    net.crash("n2");
    assertThat(net.failure(ping("n2")).reason()).isEqualTo(Reason.NO_RECEIPT);
  }

  @Test
  void pingsCrossLossyLinks() {
    net.settledChain(6, 0.75);
    for (int i = 0; i < 5; i++) {
      assertThat(net.await(ping("n5")).hops()).isEqualTo(5);
    }
  }

  private CompletableFuture<Echo> ping(String id) {
    return net.node("n0").ping(NodeId.of(id));
  }

  private OptionalInt hopsTo(String id) {
    return net.node("n0").presenceOf(NodeId.of(id)).hops();
  }
}
