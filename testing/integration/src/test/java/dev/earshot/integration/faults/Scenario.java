package dev.earshot.integration.faults;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Subscription;
import java.time.Duration;
import java.util.function.Consumer;

/** Two minutes of use, faults and shocks, then calm, then a check of the design's promises. */
final class Scenario {
  private static final int FAULTS = 10;
  private static final int STORM_MILLIS = 120_000;
  private static final Duration CALM = ofSeconds(70);

  /** The calm that a backlog on a slow channel, or a provider that works in rounds, may need. */
  private static final Duration LONGEST_CALM = ofMinutes(10);

  /** Two minutes of calls are up to an hour's work for a mesh on a slow channel. */
  private static final Duration LONGEST_SLOW_CALM = ofMinutes(60);

  private static final long SLOW_RATE = 250_000;

  /** One round of {@code vmn}, whose traffic varies within it. */
  private static final Duration ROUND = ofSeconds(60);

  /** The idle 40 B/s of the default providers, and room for challenges and probes. */
  private static final double IDLE_BYTES = 50;

  private static final double IDLE_MARGIN = 1.25;

  private final Mesh mesh;
  private final Usage usage;
  private final Faults faults;
  private final Promises promises;

  private Scenario(Mesh mesh) {
    this.mesh = mesh;
    usage = new Usage(mesh);
    faults = new Faults(mesh, usage);
    promises = new Promises(mesh, usage);
  }

  /** Runs the seed, and throws an error that names it if a promise breaks. */
  static void run(long seed, Conditions drawn, Consumer<Earshot.Builder> configure) {
    if (drawn.equals(Conditions.PLAIN)) {
      new Scenario(new Mesh(seed, drawn, configure)).run(seed, IDLE_BYTES, ofSeconds(30), CALM);
      return;
    }
    // The same nodes, left alone on unlimited links, show what idle is.
    Mesh twin = new Mesh(seed, drawn.on(Channel.UNLIMITED), configure);
    twin.sim.run(ROUND.multipliedBy(2));
    Mesh.Traffic idle = twin.measure(ROUND);
    int cell = twin.largestCell();
    Channel channel = drawn.channel().withRoomFor(cell * idle.bytes(), cell * idle.datagrams());
    Duration longestCalm = channel.rate() < SLOW_RATE ? LONGEST_SLOW_CALM : LONGEST_CALM;
    new Scenario(new Mesh(seed, drawn.on(channel), configure))
        .run(seed, Math.max(IDLE_BYTES, IDLE_MARGIN * idle.bytes()), ROUND, longestCalm);
  }

  private void run(long seed, double idleBytes, Duration window, Duration longestCalm) {
    try {
      storm();
      awaitCalm(idleBytes, window, longestCalm);
      promises.checkServices();
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(
          "Seed %d broke a promise at %s: %s%nConditions: %s%nFaults:%n%s"
              .formatted(seed, mesh.sim.now(), e, mesh.conditions, String.join("\n", faults.log)),
          e);
    }
  }

  private void storm() {
    schedule(FAULTS, faults::strike);
    schedule(mesh.conditions.shocks(), faults::shock);
    try (Subscription use =
        mesh.sim.scheduler().every(mesh.conditions.callGap(), usage::callOnce)) {
      mesh.sim.run(ofMillis(STORM_MILLIS));
    }
    faults.calm();
  }

  private void schedule(int count, Runnable task) {
    mesh.random
        .ints(count, 0, STORM_MILLIS)
        .forEach(at -> mesh.sim.scheduler().after(ofMillis(at), task));
  }

  /** Looks for a window of idle traffic that ends with true views, and begins in time. */
  private void awaitCalm(double idleBytes, Duration window, Duration longestCalm) {
    mesh.sim.run(CALM);
    for (Duration calm = CALM; ; calm = calm.plus(window)) {
      // Outside the try, since what an app finds wrong meanwhile gets no second chance.
      double bytes = mesh.measure(window).bytes();
      try {
        assertThat(bytes).as("traffic returns to idle").isLessThanOrEqualTo(idleBytes);
        promises.checkViews();
        promises.checkCalls();
        return;
      } catch (AssertionError e) {
        if (calm.plus(window).compareTo(longestCalm) > 0) {
          throw e;
        }
      }
    }
  }
}
