package dev.earshot.route;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.earshot.Earshot;
import dev.earshot.EarshotException;
import dev.earshot.Message;
import dev.earshot.Messages;
import dev.earshot.NodeId;
import dev.earshot.testkit.TestNetwork;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Simulated nodes named n0, n1 and so on, each of which listens on the topic "t". */
final class MessagingNetwork extends TestNetwork {
  final Map<String, List<Message>> got = new HashMap<>();

  MessagingNetwork() {
    super(Long.getLong("seed", 3));
  }

  @Override
  public Earshot start(Earshot.Builder builder) {
    Earshot node = super.start(builder);
    List<Message> messages = new ArrayList<>();
    node.messages().onMessage("t", messages::add);
    got.put(node.id().value(), messages);
    return node;
  }

  /** Starts a chain whose links deliver that share, and lets it settle. */
  void settledChain(int length, double delivery) {
    chain(delivery, ids(length)).run(15);
  }

  Messages at(String id) {
    return node(id).messages();
  }

  CompletableFuture<Void> send(String from, String to, String text) {
    return at(from).send(NodeId.of(to), "t", text.getBytes(UTF_8));
  }

  void awaitAll(List<? extends CompletableFuture<?>> futures) {
    futures.forEach(this::await);
    sim.run(ofSeconds(3));
  }

  EarshotException failure(CompletableFuture<?> future) {
    return (EarshotException) catchThrowable(() -> await(future)).getCause();
  }

  List<String> texts(String id) {
    return got.get(id).stream().map(message -> new String(message.payload(), UTF_8)).toList();
  }
}
