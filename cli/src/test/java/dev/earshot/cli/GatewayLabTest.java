package dev.earshot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.earshot.Earshot;
import dev.earshot.Offer;
import dev.earshot.PeerEvent;
import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import dev.earshot.lab.Transcript;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The examples in other languages, each against a Java node. */
@Tag("lab")
@Execution(CONCURRENT)
class GatewayLabTest {
  /** Does in Java what the examples do. */
  static final class Greeter {
    public static void main(String[] args) throws IOException {
      try (Earshot node = Earshot.builder("earshot").id("java").start()) {
        node.messages()
            .onRequest(
                "greet",
                asked ->
                    completedFuture(
                        ("Java heard: " + new String(asked.payload(), UTF_8)).getBytes(UTF_8)));
        node.publish(Offer.of("greeter", "Java"));
        node.subscribe(event -> onEvent(node, event));
        System.in.transferTo(System.out);
      }
    }

    private static void onEvent(Earshot node, PeerEvent event) {
      System.out.println(event);
      if (event.kind() == PeerEvent.Kind.ARRIVED) {
        var unused =
            node.messages()
                .request(event.peer(), "greet", "Hello".getBytes(UTF_8), Duration.ofMinutes(2))
                .thenAccept(answer -> System.out.println(new String(answer, UTF_8)));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"/usr/bin/python3, greeter.py, Python", "node, greeter.js, Node.js"})
  void anExampleAsksAndAnswers(String interpreter, String file, String language) {
    try (Lab lab = new Lab()) {
      Host host = lab.host("host");
      Transcript java = new Transcript(host.java(List.of(), Greeter.class));
      Transcript script =
          Transcript.of(
              host,
              interpreter,
              "../samples/gateway/" + file,
              Path.of(System.getProperty("java.home"), "bin", "java").toString(),
              "-XX:+UseSerialGC",
              "-XX:TieredStopAtLevel=1",
              "-cp",
              System.getProperty("java.class.path"),
              Main.class.getName(),
              "gateway",
              "--id=script");

      script.await("java: Java heard: Hello from " + language);
      java.await(language + " heard: Hello");
      script.process().destroyForcibly();
      java.await("LEFT script");
    }
  }
}
