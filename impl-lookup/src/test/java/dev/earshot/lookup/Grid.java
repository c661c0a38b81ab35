package dev.earshot.lookup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.testkit.TestNetwork;
import java.util.Collection;
import java.util.function.UnaryOperator;

/** A simulated grid of five by five nodes, n0 to n24, each linked to the four beside it. */
public final class Grid extends TestNetwork {
  static final int SIDE = 5;

  private final UnaryOperator<Earshot.Builder> setUp;

  /** Starts it with these settings, and lets it settle. */
  public Grid(double delivery, String... settings) {
    this(delivery, UnaryOperator.identity(), settings);
  }

  Grid(double delivery, UnaryOperator<Earshot.Builder> setUp, String... settings) {
    super(3, settings);
    this.setUp = setUp;
    for (int i = 0; i < SIDE * SIDE; i++) {
      if (i % SIDE > 0) {
        sim.link("n" + i, "n" + (i - 1), delivery, delivery);
      }
      if (i >= SIDE) {
        sim.link("n" + i, "n" + (i - SIDE), delivery, delivery);
      }
      start("n" + i);
    }
    run(15);
  }

  @Override
  public Earshot.Builder builder(String id, String... settings) {
    return setUp.apply(super.builder(id, settings));
  }

  String root() {
    return nodes.keySet().stream()
        .filter(id -> meter(id, "lookup.tree.number") == 0)
        .findFirst()
        .orElseThrow();
  }

  /** Asserts that every node finds exactly these values, and that none needs a search for it. */
  public void assertWalksFind(String key, Collection<String> values) {
    long searches = total("lookup.searches");
    nodes
        .keySet()
        .forEach(id -> assertThat(values(id, key)).containsExactlyInAnyOrderElementsOf(values));
    assertThat(total("lookup.searches")).isEqualTo(searches);
  }
}
