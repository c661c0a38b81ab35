package dev.earshot.integration.sim;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Diagnostics.LinkState;
import dev.earshot.Earshot;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.Transport;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class OwnTransportTest {
  private final Simulation sim = Simulation.seeded(1);
  private final List<Transport.Receiver> bus = new ArrayList<>();

  private final class Plug implements Transport {
    @Override
    public void open(Receiver receiver) {
      bus.add(receiver);
    }

    @Override
    public boolean broadcast(ByteBuffer datagram) {
      sim.scheduler().after(ofMillis(1), () -> bus.forEach(end -> end.receive(this, datagram)));
      return true;
    }

    @Override
    public void close() {}
  }

  private Earshot start(String id) {
    return sim.inVirtualTime(Earshot.builder("net").id(id)).transport(new Plug()).start();
  }

  @Test
  void nodesMeetAndPartInVirtualTimeWithoutTheSimulatedAir() {
    Earshot a = start("a");
    start("b");
    sim.run(ofSeconds(1));
    assertThat(a.diagnostics().links()).filteredOn(LinkState::isTwoWay).hasSize(1);

    bus.clear();
    sim.run(ofSeconds(10));
    assertThat(a.diagnostics().links()).filteredOn(LinkState::isTwoWay).isEmpty();
    assertThat(sim.bytesSent()).isZero();
  }
}
