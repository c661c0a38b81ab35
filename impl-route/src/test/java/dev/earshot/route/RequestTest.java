package dev.earshot.route;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.EarshotException.Reason;
import dev.earshot.NodeId;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RequestTest {
  private final MessagingNetwork net = new MessagingNetwork();

  @BeforeEach
  void threeHops() {
    net.settledChain(4, 0.95);
  }

  @Test
  void eachRequestGetsItsOwnAnswerInWhateverOrder() {
    net.at("n3")
        .onRequest(
            "q",
            request -> {
              CompletableFuture<byte[]> answer = new CompletableFuture<>();
              byte[] payload = request.payload();
              net.sim.scheduler().after(ofMillis(500 - payload[0]), () -> answer.complete(payload));
              return answer;
            });
    var answers = IntStream.range(0, 100).mapToObj(i -> ask("q", i)).toList();
    net.awaitAll(answers);
    IntStream.range(0, 100).forEach(i -> assertThat(answers.get(i).join()).containsExactly(i));
  }

  @Test
  void manySmallRequestsForLargeAnswersAreServedAsTheAnswersLeave() {
    List<Integer> served = new ArrayList<>();
    net.at("n3")
        .onRequest(
            "q",
            request -> {
              served.add(served.size());
              return completedFuture(new byte[64 << 10]);
            });
    var answers = IntStream.range(0, 160).mapToObj(i -> ask("q", i)).toList();
    net.await(answers.get(0));
    assertThat(served).hasSizeLessThan(160);
    net.awaitAll(answers);
    assertThat(served).hasSize(160);
  }

  @Test
  void aHandlerThatFailsFailsTheRequestWithTheCause() {
    net.at("n3")
        .onRequest(
            "throws",
            request -> {
              throw new IllegalStateException("no\nway");
            });
    net.at("n3").onRequest("large", request -> completedFuture(new byte[65_537]));
    net.at("n3").onRequest("null", request -> null);

    assertThat(net.failure(ask("throws", 0)))
        .hasMessageEndingWith("failed: java.lang.IllegalStateException: no\\u000away")
        .matches(failure -> failure.reason() == Reason.OTHER);
    assertThat(net.failure(ask("large", 0))).hasMessageContaining("the limit is 65536");
    assertThat(net.failure(ask("null", 0))).hasMessageContaining("returned null");
  }

  @Test
  void withoutAHandlerOrAnAnswerItTimesOut() {
    net.at("n3").onRequest("mute", request -> new CompletableFuture<>());

    assertThat(net.failure(ask("t", 0))).hasMessageContaining("has no handler");
    assertThat(net.failure(ask("mute", 0)))
        .hasMessageContaining("no answer came")
        .matches(failure -> failure.reason() == Reason.NO_RECEIPT);
    assertThat(net.got.get("n3")).isEmpty();
  }

  @Test
  void aTopicHasOneHandlerAtATime() {
    var first = net.at("n3").onRequest("q", request -> completedFuture(new byte[] {1}));
    assertThatThrownBy(() -> net.at("n3").onRequest("q", request -> null))
        .isInstanceOf(IllegalStateException.class);
    first.close();
    net.at("n3").onRequest("q", request -> completedFuture(new byte[] {2}));
    first.close();
    assertThat(net.await(ask("q", 0))).containsExactly(2);
  }

  private CompletableFuture<byte[]> ask(String topic, int value) {
    return net.at("n0").request(NodeId.of("n3"), topic, new byte[] {(byte) value}, ofSeconds(30));
  }
}
