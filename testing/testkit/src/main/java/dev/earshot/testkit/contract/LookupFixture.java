package dev.earshot.testkit.contract;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.sim.Simulation;
import dev.earshot.testkit.Nodes;
import dev.earshot.testkit.TestNetwork;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;

/** Simulated networks whose nodes run one lookup provider. Nodes are named n0, n1 and so on. */
abstract class LookupFixture {
  static final Duration MINUTE = Duration.ofMinutes(1);

  private final TestNetwork net = new TestNetwork(7);
  final Simulation sim = net.sim;
  final List<Earshot> nodes = new ArrayList<>();

  /** What a test changes about every node that starts from now on. */
  UnaryOperator<Earshot.Builder> setUp = builder -> builder;

  /** Returns the value of the setting {@code lookup}. */
  protected abstract String provider();

  /** Gives a node the settings that choose one of the provider's modes. */
  protected Earshot.Builder configure(Earshot.Builder node) {
    return node;
  }

  /** Returns how long the provider needs after nodes or links have come. */
  Duration settlingTime() {
    return Duration.ofSeconds(6);
  }

  Earshot start(String id) {
    return net.start(setUp.apply(configure(net.builder(id, "lookup", provider()))));
  }

  Earshot node(int number) {
    return nodes.get(number);
  }

  /** Starts a chain whose links deliver that share. */
  void line(int count, double delivery) {
    for (int i = 1; i < count; i++) {
      sim.link("n" + (i - 1), "n" + i, delivery, delivery);
    }
    startAll(count);
  }

  /** Starts nodes that all hear each other. */
  void lan(int count) {
    sim.radio(1, 0);
    for (int i = 0; i < count; i++) {
      sim.place("n" + i, 0, 0);
    }
    startAll(count);
  }

  /** Starts a ragged square grid, in which a node hears up to eight others. */
  void mesh(int side, double loss) {
    SplittableRandom random = new SplittableRandom(side);
    sim.radio(140, loss);
    for (int i = 0; i < side * side; i++) {
      int row = i / side;
      sim.place("n" + i, i % side * 100 + random.nextInt(30), row * 100 + random.nextInt(30));
    }
    startAll(side * side);
  }

  void settle() {
    sim.run(settlingTime());
  }

  void run(int seconds) {
    net.run(seconds);
  }

  List<Match> matches(Earshot asker, Query query) {
    return sim.await(asker.lookup(query), MINUTE);
  }

  List<String> values(Earshot asker, Query query) {
    return valuesOf(matches(asker, query));
  }

  List<String> values(Earshot asker, String key) {
    return values(asker, Query.of(key));
  }

  static List<String> valuesOf(List<Match> matches) {
    return matches.stream().map(Match::value).toList();
  }

  /** Returns the sum of a meter over the numbered nodes. */
  long total(String meter) {
    return nodes.stream().mapToLong(node -> Nodes.meter(node, meter)).sum();
  }

  void awaitAbsence(Earshot observer, String id) {
    assertThat(sim.runUntil(() -> !observer.isPresent(id), MINUTE.multipliedBy(2))).isTrue();
  }

  /** Returns the bytes that the network sends in a minute, once it has had one to calm down. */
  double idleBytes() {
    sim.run(MINUTE);
    long before = sim.bytesSent();
    sim.run(MINUTE);
    return (double) (sim.bytesSent() - before);
  }

  /** A watch, with the values of every result that it has reported. */
  final class Watcher {
    final List<List<String>> results = new ArrayList<>();
    final Subscription subscription;

    Watcher(Earshot node, Query query) {
      subscription = node.watch(query, matches -> results.add(valuesOf(matches)));
      assertThat(sim.runUntil(() -> !results.isEmpty(), MINUTE)).isTrue();
    }

    Watcher(Earshot node, String key) {
      this(node, Query.of(key));
    }

    List<String> current() {
      return results.get(results.size() - 1);
    }
  }

  private void startAll(int count) {
    for (int i = 0; i < count; i++) {
      nodes.add(start("n" + i));
    }
    settle();
  }
}
