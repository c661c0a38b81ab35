package dev.earshot.route;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CrowdedRoomTest {
  private static final int ROOM = 40;
  private static final int WAYS_OUT = 6;

  private final MessagingNetwork net = new MessagingNetwork();

  /** Most nodes of a room leave a route request out, and nothing marks the one that must not. */
  @Test
  void aRouteIsFoundThroughTheOneNodeThatLeadsOut() {
    for (int a = 0; a < ROOM; a++) {
      for (int b = 0; b < a; b++) {
        net.sim.link("n" + a, "n" + b);
      }
    }
    for (int i = 0; i < WAYS_OUT; i++) {
      net.sim.link("n" + i, "near" + i);
      net.sim.link("near" + i, "far" + i);
      net.start("near" + i);
      net.start("far" + i);
    }
    IntStream.range(0, ROOM).forEach(i -> net.start("n" + i));
    net.sim.run(ofSeconds(10));

    for (int i = 0; i < WAYS_OUT; i++) {
      net.sim.await(net.send("n" + (ROOM - 1 - i), "far" + i, "hello"), ofSeconds(4));
      assertThat(net.texts("far" + i)).containsExactly("hello");
    }
  }
}
