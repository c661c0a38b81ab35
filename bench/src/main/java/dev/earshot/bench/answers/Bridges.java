package dev.earshot.bench.answers;

import dev.earshot.Earshot;
import dev.earshot.bench.Figure;
import dev.earshot.bench.air.Trial;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Three groups in a row, each joined to the next by one link. Every link loses 35%, and random
 * nodes send five broadcasts a second between them.
 */
final class Bridges {
  private static final int GROUPS = 3;
  private static final int BROADCASTS = 5_000;
  private static final double DELIVERY = 0.65;

  private Bridges() {}

  static void measure(Trial trial) {
    int size = Math.max(1, trial.setup.nodes() / GROUPS);
    List<String> ids = IntStream.range(0, GROUPS * size).mapToObj(i -> "n" + i).toList();
    trial.shareChannel();
    for (int i = 1; i < ids.size(); i++) {
      for (int other = Math.min(i - 1, i - i % size); other < i; other++) {
        trial.sim.link(ids.get(i), ids.get(other), DELIVERY, DELIVERY);
      }
    }
    trial.startAll(ids, (a, b) -> true);
    List<BitSet> arrived = ids.stream().map(id -> new BitSet()).toList();
    List<Earshot> nodes = trial.nodes();
    for (int i = 0; i < nodes.size(); i++) {
      BitSet own = arrived.get(i);
      nodes.get(i).messages().onMessage("t", m -> own.set(ByteBuffer.wrap(m.payload()).getInt()));
    }
    trial.settle(30);
    double traffic =
        trial.trafficDuring(
            () -> {
              for (int serial = 0; serial < BROADCASTS; serial++) {
                int sender = trial.random.nextInt(nodes.size());
                arrived.get(sender).set(serial);
                byte[] payload = ByteBuffer.allocate(50).putInt(serial).array();
                var unused = nodes.get(sender).messages().broadcast("t", payload);
                trial.run(0.2);
              }
            });
    trial.run(70);
    BitSet everywhere = new BitSet();
    everywhere.set(0, BROADCASTS);
    arrived.forEach(everywhere::and);
    trial.record(
        Figure.atMost("Of " + BROADCASTS + ", missed by some node", 0),
        BROADCASTS - everywhere.cardinality());
    trial.record(Figure.cost("B/s a node"), traffic);
  }
}
