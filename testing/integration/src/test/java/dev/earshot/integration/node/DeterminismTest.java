package dev.earshot.integration.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Offer;
import dev.earshot.sim.Movement;
import dev.earshot.sim.Simulation;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;

public class DeterminismTest {
  /** Returns a checksum of every byte that moving, busy nodes send, and of when they send it. */
  private static long trace(long seed) {
    Simulation sim = Simulation.seeded(seed);
    CRC32 sum = new CRC32();
    sim.tap(
        (sender, datagram) -> {
          sum.update((sender + sim.now()).getBytes(UTF_8));
          sum.update(datagram);
        });
    sim.radio(250, 0.1);
    List<Earshot> nodes = new ArrayList<>();
    for (int i = 0; i < 16; i++) {
      sim.move("n" + i, Movement.randomWaypoint(i, 700, 5, 15, Duration.ZERO));
      nodes.add(sim.start(Earshot.builder("net").id("n" + i)));
      nodes.get(i).publish(Offer.of(Set.of("a", "b", "k" + i), "v" + i));
    }
    for (int i = 0; i < 8; i++) {
      Earshot node = nodes.get(i);
      var unused = node.lookup("a");
      sim.run(ofSeconds(4));
      if (i % 2 == 0) {
        node.close();
      } else {
        sim.crash(node.id().value());
      }
    }
    return sum.getValue();
  }

  public static void main(String[] args) {
    System.out.print(trace(7));
  }

  @Test
  void oneSeedGivesTheSameBytesInAnotherJvm() throws IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process other =
        new ProcessBuilder(
                java,
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                DeterminismTest.class.getName())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    long here = trace(7);
    assertThat(new String(other.getInputStream().readAllBytes(), UTF_8)).isEqualTo("" + here);
    assertThat(trace(8)).isNotEqualTo(here);
  }
}
