package dev.earshot.sim;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Tasks in virtual time. */
class SchedulerTest {
  private final Simulation sim = Simulation.seeded(1);

  @Test
  void theSchedulerRunsInVirtualTime() {
    Instant start = sim.now();
    List<Long> seconds = new ArrayList<>();
    Runnable note = () -> seconds.add(Duration.between(start, sim.now()).toSeconds());
    sim.scheduler().after(ofSeconds(1), note);
    sim.scheduler().after(ofSeconds(2), note).close();
    sim.scheduler().after(ofSeconds(7), sim.scheduler().every(ofSeconds(3), note)::close);
    sim.run(ofSeconds(20));
    assertThat(seconds).containsExactly(1L, 3L, 6L);
    assertThat(sim.now()).isEqualTo(start.plusSeconds(20));
  }
}
