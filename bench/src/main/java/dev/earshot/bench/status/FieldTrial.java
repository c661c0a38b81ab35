package dev.earshot.bench.status;

import dev.earshot.Earshot;
import dev.earshot.bench.Field;
import dev.earshot.bench.Mesh;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.BooleanSupplier;

/** A field of the standard density, with every default module on, once its nodes have met. */
final class FieldTrial {
  private static final int TRIALS = 10;

  private final Mesh mesh;
  private final Field field;
  private int newcomers;

  FieldTrial(long seed, double loss) {
    mesh = new Mesh(seed, new Random(seed)).sharing(Mesh.USUAL_RATE);
    field = mesh.startField(200, loss);
    mesh.run(20);
  }

  /** Returns the longest time, in several trials, until all in reach have a new status. */
  double statusDelay() {
    double longest = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      Earshot node = mesh.anyNode();
      List<Earshot> all = inReachOf(node);
      Optional<String> text = Optional.of("trial " + trial);
      node.setStatus(text.get());
      BooleanSupplier done = () -> all.stream().allMatch(n -> n.statusOf(node.id()).equals(text));
      longest = Math.max(longest, secondsUntil(done));
    }
    return longest;
  }

  /** Returns the longest time, in several trials, until a newcomer lists all in its reach. */
  double newcomerDelay() {
    double longest = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      Earshot node = join();
      int others = inReachOf(node).size() - 1;
      longest = Math.max(longest, secondsUntil(() -> node.peers().size() == others));
    }
    return longest;
  }

  private Earshot join() {
    String id = "new" + newcomers++;
    field.add(id);
    return mesh.start(id);
  }

  private List<Earshot> inReachOf(Earshot node) {
    return mesh.componentOf(node.id().value()).stream().map(mesh::node).toList();
  }

  /** Times one trial, and lets the network calm down before the next. */
  private double secondsUntil(BooleanSupplier done) {
    double seconds = mesh.secondsUntil(done, 60);
    mesh.run(3);
    return seconds;
  }
}
