package dev.earshot.core.metrics;

import static dev.earshot.testkit.Nodes.bytes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.sim.Simulation;
import dev.earshot.testkit.TestNetwork;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import org.junit.jupiter.api.Test;

/** A node's meters in the registry of an app. */
class RegistryTest {
  private final TestNetwork net = new TestNetwork(1);
  private final Simulation sim = net.sim;

  @Test
  void metersShowInTheAppsRegistryUntilTheNodeCloses() {
    MeterRegistry registry = new SimpleMeterRegistry();
    sim.link("a", "b");
    Earshot a = sim.start(net.builder("a").with(MeterRegistry.class, registry));
    sim.start(net.builder("b"));
    sim.run(ofSeconds(5));
    double datagrams = registry.get("earshot.datagrams.sent").functionCounter().count();
    double bytes = registry.get("earshot.bytes.sent").functionCounter().count();
    assertThat(bytes + 28 * datagrams).isEqualTo((double) sim.bytesSent("a"));
    assertThat(registry.get("earshot.links").tags("network", "net", "node", "a").gauge().value())
        .isEqualTo(1);
    a.close();
    assertThat(registry.getMeters()).isEmpty();
    assertThat(registry.isClosed()).isFalse();
  }

  @Test
  void aNewNodeWithTheSameIdTakesTheMetersOverAndKeepsThem() {
    MeterRegistry registry = new SimpleMeterRegistry();
    Earshot old = Simulation.seeded(2).start(net.builder("a").with(MeterRegistry.class, registry));
    net.start(net.builder("a").with(MeterRegistry.class, registry));
    net.start("b");
    sim.link("a", "b");
    sim.run(ofSeconds(5));
    int meters = registry.getMeters().size();

    old.close();

    assertThat(registry.getMeters()).hasSize(meters);
    assertThat(registry.get("earshot.links").gauge().value()).isOne();
    assertThat(registry.get("earshot.datagrams.received").functionCounter().count()).isPositive();
    net.close("a");
    assertThat(registry.getMeters()).isEmpty();
  }
}
