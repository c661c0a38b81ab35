package dev.earshot.route;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.earshot.Earshot;
import dev.earshot.EarshotException;
import dev.earshot.Message;
import dev.earshot.Messages;
import dev.earshot.NodeId;
import dev.earshot.sim.Simulation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Simulated nodes named n0, n1 and so on, each of which listens on the topic "t". */
final class Net {
  final Simulation sim = Simulation.seeded(Long.getLong("seed", 3));
  final Map<String, Earshot> nodes = new HashMap<>();
  final Map<String, List<Message>> got = new HashMap<>();
  final Map<String, String> settings = new HashMap<>();

  void chain(int length, double delivery) {
    for (int i = 0; i < length; i++) {
      start("n" + i);
      if (i > 0) {
        sim.link("n" + (i - 1), "n" + i, delivery, delivery);
      }
    }
    sim.run(ofSeconds(15));
  }

  Messages start(String id) {
    return start(id, Earshot.builder("net"));
  }

  Messages start(String id, Earshot.Builder builder) {
    settings.forEach(builder::set);
    Earshot node = sim.start(builder.id(id));
    List<Message> messages = new ArrayList<>();
    node.messages().onMessage("t", messages::add);
    nodes.put(id, node);
    got.put(id, messages);
    return node.messages();
  }

  Messages at(String id) {
    return nodes.get(id).messages();
  }

  CompletableFuture<Void> send(String from, String to, String text) {
    return at(from).send(NodeId.of(to), "t", text.getBytes(UTF_8));
  }

  <T> T await(CompletableFuture<T> future) {
    return sim.await(future, ofMinutes(2));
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

  long count(String id, String meter) {
    return nodes.get(id).diagnostics().counters().get("earshot." + meter);
  }
}
