package dev.earshot.integration.field;

import static dev.earshot.integration.field.Steps.exchange;
import static dev.earshot.integration.field.Steps.meet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.earshot.lab.Await;
import io.vertx.core.transport.Transport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A node on an app's Vert.x that uses one of Netty's native transports. */
@Tag("lab")
@Execution(CONCURRENT)
class NativeVertxTest {
  @RegisterExtension final Field field = new Field("vertx");

  @ParameterizedTest
  @ValueSource(strings = {"epoll", "io_uring"})
  void itRelaysBetweenThreeWiresAndKeepsThemApart(String system) {
    Transport transport = system.equals("epoll") ? Transport.EPOLL : Transport.IO_URING;
    assumeTrue(transport != null && transport.available(), "This host has no " + system);
    Node relay =
        field.start(
            field.host("b").plug("left", "10.1.0.2/24").plug("right", "10.2.0.2/24").plug("six"),
            "-Dprobe.vertx=" + system);
    Node a = field.start(field.host("a").plug("left", "10.1.0.1/24"));
    Node c = field.start(field.host("c").plug("six"));

    meet("IPv4 and IPv6 meet through a relay on " + system, a, c);
    exchange(a, c);

    assertThat(relay.counter("unicast.fallbacks")).isZero();
    assertThat(relay.ask("warned")).isEqualTo("[]");
    // A socket that also got the other wire's multicasts would double each of them.
    Await.until("a sends no copies", () -> a.counter("udp.peers") == 0);
    long duplicates = relay.counter("dropped{reason=duplicate}");
    for (int i = 0; i < 20; i++) {
      a.ask("broadcast");
    }
    exchange(a, c);
    assertThat(relay.counter("dropped{reason=duplicate}") - duplicates).isLessThan(10);
  }
}
