package dev.earshot.neighbors.vmn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.NodeId;
import dev.earshot.neighbors.NeighborInterval;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class NeighborMapTest {
  @Test
  void aMapSurvivesTheWire() {
    NodeId peer = NodeId.of("zoë");
    NeighborInterval period = NeighborInterval.unknown(-5_000, 95_000);
    NeighborMap map =
        new NeighborMap(
            true,
            Map.of(
                peer,
                List.of(
                    new NeighborInterval(peer, -5_000, 2_000),
                    NeighborInterval.unknown(2_000, 95_000))));

    assertThat(NeighborMap.read(map.write(period.start()), period)).isEqualTo(map);
  }
}
