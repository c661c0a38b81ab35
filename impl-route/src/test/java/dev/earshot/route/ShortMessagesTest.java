package dev.earshot.route;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.NodeId;
import dev.earshot.testkit.TestNetwork;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Short messages pass long ones that wait for a link. */
class ShortMessagesTest {
  private final TestNetwork net = new TestNetwork(1);
  private final List<Integer> shortSizes = new ArrayList<>();

  ShortMessagesTest() {
    net.sim.sharedMedium(1_000_000);
    net.chain("a", "b").run(5);
    net.node("b").messages().onMessage("long", message -> {});
    net.node("b")
        .messages()
        .onMessage("short", message -> shortSizes.add(message.payload().length));
  }

  @Test
  void aShortMessageDoesNotWaitForALongOne() {
    List<CompletableFuture<Void>> bulk = List.of(send("long", 65_000), send("long", 65_000));
    net.run(0.1);
    net.sim.await(send("short", 100), ofMillis(400));
    assertThat(bulk).noneMatch(CompletableFuture::isDone);
  }

  @Test
  void manyShortOnesKeepTheirOrderAndLetTheLongOneThrough() {
    CompletableFuture<Void> bulk = send("long", 20_000);
    List<CompletableFuture<Void>> many =
        IntStream.range(0, 500).mapToObj(i -> send("short", 500 + i)).toList();

    net.sim.await(bulk, ofSeconds(3));
    assertThat(many.get(499)).isNotDone();
    net.await(many.get(499));
    net.run(0.1);
    assertThat(shortSizes).hasSize(500).isSorted();
  }

  private CompletableFuture<Void> send(String topic, int bytes) {
    return net.node("a").messages().send(NodeId.of("b"), topic, new byte[bytes]);
  }
}
