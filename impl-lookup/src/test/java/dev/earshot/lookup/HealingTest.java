package dev.earshot.lookup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Offer;
import dev.earshot.Subscription;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The structure follows the network, and lookups are right meanwhile. */
class HealingTest {
  private static Grid everyNodeOffersItsId(String provider) {
    Grid grid = new Grid(0.9, "lookup", provider);
    grid.nodes.forEach((id, node) -> node.publish(Offer.of("k", id)));
    grid.run(5);
    return grid;
  }

  @ParameterizedTest
  @ValueSource(strings = {"rigs", "valley-walk"})
  void aStillNetworkNumbersItselfAndFallsSilent(String provider) {
    Grid grid = everyNodeOffersItsId(provider);

    assertThat(grid.nodes.keySet().stream().map(id -> (int) grid.meter(id, "lookup.tree.number")))
        .containsExactlyInAnyOrderElementsOf(IntStream.range(0, 25).boxed().toList());
    long bytes = grid.total("lookup.bytes");
    grid.run(60);
    assertThat(grid.total("lookup.bytes")).isEqualTo(bytes);
    grid.assertWalksFind("k", grid.nodes.keySet());
  }

  @ParameterizedTest
  @ValueSource(strings = {"rigs", "valley-walk"})
  void survivesTheCrashOfTheRoot(String provider) {
    Grid grid = everyNodeOffersItsId(provider);

    grid.crash(grid.root());
    for (String asker : grid.nodes.keySet()) {
      assertThat(grid.values(asker, "k")).containsAll(grid.nodes.keySet());
      grid.sim.run(Duration.ofMillis(300));
    }
    grid.run(20);

    grid.assertWalksFind("k", grid.nodes.keySet());
  }

  @ParameterizedTest
  @ValueSource(strings = {"rigs", "valley-walk"})
  void partsWorkAloneAndMergeWithWhatChangedMeanwhile(String provider) {
    Grid grid = new Grid(1, "lookup", provider, "presence", "none");
    Subscription old = grid.node("n0").publish(Offer.of("k", "old"));
    grid.node("n24").publish(Offer.of("k", "south"));
    grid.run(1);

    IntStream.range(5, 10).forEach(i -> grid.sim.link("n" + i, "n" + (i + Grid.SIDE), 0, 0));
    grid.run(20);
    assertThat(grid.values("n4", "k")).containsExactly("old");
    assertThat(grid.values("n20", "k")).containsExactly("south");
    assertThat(grid.total("lookup.searches")).isZero();
    old.close();
    grid.node("n1").publish(Offer.of("k", "north"));
    grid.sim.link("n7", "n12");
    grid.run(20);

    grid.assertWalksFind("k", List.of("north", "south"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"rigs", "valley-walk"})
  void aNewcomerFindsAtOnceAndIsFound(String provider) {
    Grid grid = everyNodeOffersItsId(provider);

    grid.sim.link("new", "n24");
    grid.start("new").publish(Offer.of("k", "new"));

    assertThat(grid.values("new", "k")).hasSize(26);
    assertThat(grid.values("n0", "k")).hasSize(26);
    grid.run(15);
    grid.assertWalksFind("k", grid.nodes.keySet());
  }

  @Test
  void aLinkOutsideTheTreeComesAndGoesWithoutARebuild() {
    Grid grid = new Grid(1, "lookup", "rigs");
    long builds = grid.total("lookup.tree.builds");

    grid.sim.link("n0", "n24");
    grid.run(10);
    grid.sim.link("n0", "n24", 0, 0);
    grid.run(10);

    assertThat(grid.total("lookup.tree.builds")).isEqualTo(builds);
  }
}
