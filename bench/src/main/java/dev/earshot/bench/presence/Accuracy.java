package dev.earshot.bench.presence;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import dev.earshot.bench.Mesh;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Counts wrong answers while a node crashes every 10 s and starts again 7 s later.
 *
 * <p>A pair is judged once its two nodes have been connected for 20 s without a break. Before that,
 * absence may be the right answer still on its way.
 */
final class Accuracy {
  private static final int GRACE_SECONDS = 20;
  private static final int SAMPLES_A_SECOND = 5;
  private static final int WATCHED = 10;

  private final Mesh mesh;
  private final List<String> ids;
  private final List<NodeId> names;
  private final Map<String, Integer> index = new HashMap<>();

  /** The second since which each pair is connected, or infinity. */
  private final double[][] connectedSince;

  private final Instant start;
  private long samples;
  private long absences;
  private long falseLefts;

  private Accuracy(Mesh mesh) {
    this.mesh = mesh;
    ids = mesh.ids();
    names = ids.stream().map(NodeId::of).toList();
    ids.forEach(id -> index.put(id, index.size()));
    connectedSince = new double[ids.size()][ids.size()];
    start = mesh.sim.now();
  }

  /** Returns the percentage of samples with a false absence, and the count of false LEFT events. */
  static double[] falseAbsence(Mesh mesh, Consumer<Mesh> layout, int seconds, boolean crashes) {
    layout.accept(mesh);
    Delays.settle(mesh);
    Accuracy accuracy = new Accuracy(mesh);
    accuracy.run(seconds, crashes);
    return new double[] {
      100.0 * accuracy.absences / accuracy.samples, (double) accuracy.falseLefts
    };
  }

  /** Returns, in 10,000 ids that are not there, those called present and those expected to be. */
  static double[] falsePresence(Mesh mesh, int queries) {
    long present = 0;
    double expected = 0;
    for (int i = 0; i < queries; i += 1_000) {
      Earshot node = mesh.anyNode();
      expected += 1_000 * node.presenceOf(NodeId.of("nobody")).falsePositiveChance();
      for (int j = 0; j < 1_000; j++) {
        present += node.isPresent("ghost" + mesh.random.nextLong()) ? 1 : 0;
      }
    }
    return new double[] {1e4 * present / queries, 1e4 * expected / queries};
  }

  private void run(int seconds, boolean crashes) {
    ids.forEach(this::listen);
    noteTruth();
    String down = "";
    for (int second = 0; second < GRACE_SECONDS + seconds; second++) {
      if (crashes && second % 10 == 0) {
        down = victim();
        mesh.crash(down);
        noteTruth();
      } else if (crashes && second % 10 == 7) {
        mesh.start(down);
        listen(down);
        noteTruth();
      }
      for (int i = 0; i < SAMPLES_A_SECOND; i++) {
        mesh.run(1.0 / SAMPLES_A_SECOND);
        sample();
      }
    }
  }

  /** In a chain only the ends crash, or else hardly a pair would stay connected. */
  private String victim() {
    List<String> among =
        ids.size() <= WATCHED + 1 ? List.of(ids.get(0), ids.get(ids.size() - 1)) : ids;
    return among.get(mesh.random.nextInt(among.size()));
  }

  private void listen(String id) {
    int observer = indexOf(id);
    for (int i = 1; i <= WATCHED; i++) {
      int peer = (observer + i * Math.max(1, ids.size() / (WATCHED + 1))) % ids.size();
      mesh.node(id)
          .subscribe(
              names.get(peer),
              event -> {
                if (event.kind() == PeerEvent.Kind.LEFT && isJudged(observer, peer, now())) {
                  falseLefts++;
                }
              });
    }
  }

  private void noteTruth() {
    int[] componentOf = new int[ids.size()];
    int number = 0;
    for (Set<String> component : mesh.components()) {
      number++;
      for (String id : component) {
        componentOf[indexOf(id)] = number;
      }
    }
    double now = now();
    for (int a = 0; a < ids.size(); a++) {
      for (int b = 0; b < ids.size(); b++) {
        boolean connected = a != b && componentOf[a] != 0 && componentOf[a] == componentOf[b];
        connectedSince[a][b] =
            connected ? Math.min(connectedSince[a][b], now) : Double.POSITIVE_INFINITY;
      }
    }
  }

  private void sample() {
    double now = now();
    for (String id : mesh.ids()) {
      Earshot node = mesh.node(id);
      int a = indexOf(id);
      for (int b = 0; b < ids.size(); b++) {
        if (isJudged(a, b, now)) {
          samples++;
          absences += node.isPresent(names.get(b)) ? 0 : 1;
        }
      }
    }
  }

  private boolean isJudged(int a, int b, double now) {
    return now - connectedSince[a][b] >= GRACE_SECONDS;
  }

  private double now() {
    return mesh.secondsSince(start);
  }

  private int indexOf(String id) {
    return index.getOrDefault(id, -1);
  }
}
