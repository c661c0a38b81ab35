package dev.earshot.phase;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** After any faults and then calm, every view is the true one. -Dseeds=N tries more runs. */
class ConvergenceTest {
  private static final int NODES = 14;

  private final double[][] delivery = new double[NODES][NODES];

  static LongStream seeds() {
    return LongStream.range(0, Long.getLong("seeds", 100));
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void everyViewBecomesTheTwoWayComponentAndTrafficIdles(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    PresenceNetwork net = new PresenceNetwork(seed);
    boolean periodic = seed % 10 == 9;
    net.set("phase.mode", periodic ? "periodic" : "quiet");
    double quality = seed % 3 == 0 ? 0.8 : 1;
    for (int links = random.nextInt(NODES, 3 * NODES); links > 0; links--) {
      link(net, random.nextInt(NODES), random.nextInt(NODES), quality, quality);
    }
    for (int node = 0; node < NODES - 3; node++) {
      net.start(node);
    }
    double longestPause = 0.05 * (1 << random.nextInt(9));
    for (int step = 0; step < 25; step++) {
      net.run(random.nextDouble(longestPause));
      fault(net, random, quality);
    }
    net.run(periodic ? 90 : 45);

    for (int node : net.running()) {
      List<Integer> component = componentOf(net, node);
      for (int peer = 0; peer < NODES; peer++) {
        assertThat(net.sees(node, peer))
            .as("%d sees %d", node, peer)
            .isEqualTo(component.contains(peer));
      }
    }
    if (!periodic && quality == 1 && !net.nodes.isEmpty()) {
      assertThat(net.bytesPerSecondAndNode(40)).isLessThanOrEqualTo(40);
    }
  }

  private void fault(PresenceNetwork net, SplittableRandom random, double quality) {
    int node = random.nextInt(NODES);
    int other = random.nextInt(NODES);
    boolean runs = net.running().contains(node);
    switch (runs ? random.nextInt(8) : -1) {
      case -1 -> net.start(node);
      case 0 -> net.crash(node);
      case 1 -> net.close(node);
      case 2 -> {
        net.crash(node);
        net.start(node);
      }
      case 3 -> split(net, random.nextInt(1, NODES));
      case 4 -> {
        for (int peer = 0; peer < NODES; peer++) {
          if (random.nextBoolean()) {
            link(net, node, peer, delivery[node][peer], 0);
          }
        }
      }
      default -> link(net, node, other, quality, quality);
    }
  }

  private void split(PresenceNetwork net, int border) {
    for (int a = 0; a < border; a++) {
      for (int b = border; b < NODES; b++) {
        link(net, a, b, 0, 0);
      }
    }
  }

  private void link(PresenceNetwork net, int a, int b, double aToB, double bToA) {
    if (a != b) {
      delivery[a][b] = aToB;
      delivery[b][a] = bToA;
      net.link(a, b, aToB, bToA);
    }
  }

  private List<Integer> componentOf(PresenceNetwork net, int first) {
    List<Integer> reached = new ArrayList<>(List.of(first));
    for (int i = 0; i < reached.size(); i++) {
      int a = reached.get(i);
      for (int b : net.running()) {
        if (delivery[a][b] > 0 && delivery[b][a] > 0 && !reached.contains(b)) {
          reached.add(b);
        }
      }
    }
    return reached;
  }
}
