package dev.earshot.pdi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.testkit.TestNetwork;
import dev.earshot.testkit.contract.DistanceContract;
import java.util.List;
import org.junit.jupiter.api.Test;

class PdiDistanceTest extends DistanceContract {
  private static final int SIDE = 7;

  @Override
  protected String provider() {
    return "pdi";
  }

  @Test
  void distancesAreTrueThoughAFloodOnASharedChannelTakesDetours() {
    TestNetwork net = new TestNetwork(1);
    // A grid in which a node hears the eight around it.
    net.sim.radio(150, 0);
    for (int i = 0; i < SIDE * SIDE; i++) {
      int row = i / SIDE;
      net.sim.place("n" + i, i % SIDE * 100, row * 100);
      net.start("n" + i).publish(Offer.of("k", "" + Math.max(row, i % SIDE)));
    }
    net.run(5);
    net.sim.sharedMedium(6_000_000);
    net.run(5);

    List<Match> found = net.await(net.node("n0").lookup("k"));

    assertThat(found).hasSize(SIDE * SIDE);
    for (Match match : found) {
      int truth = Integer.parseInt(match.value());
      assertThat(match.hops().orElse(-1)).as("%s", match).isBetween(truth, truth + 1);
    }
  }
}
