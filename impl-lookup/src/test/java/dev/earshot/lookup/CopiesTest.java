package dev.earshot.lookup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Where copies go, and what happens to those that have no room. */
class CopiesTest {
  private static final String HELD = "cache.size{cache=lookup.copies}";

  @ParameterizedTest
  @CsvSource({"1, 1", "7, 7", "100, 25"})
  void rigsKeepsSoManyCopiesUntilTheOfferIsWithdrawn(int copies, int holders) {
    Grid grid = new Grid(1, "lookup", "rigs", "rigs.copies", "" + copies);
    grid.node("n4").publish(Offer.of("k", "stays"));
    grid.node("n5").publish(Offer.of("k", "stays too"));
    Subscription offer = grid.node("n3").publish(Offer.of("k", "goes"));
    grid.run(2);
    assertThat(grid.total(HELD)).isEqualTo(3L * holders);

    offer.close();
    grid.run(1);

    assertThat(grid.total(HELD)).isEqualTo(2L * holders);
    grid.assertWalksFind("k", List.of("stays", "stays too"));
  }

  /** Of the grid's nodes 4 have two neighbours, 12 three and 9 four: 4/3 + 12/4 + 9/5 minima. */
  @ParameterizedTest
  @CsvSource({"0, 6.1", "3, 3", "12, 12"})
  void valleyWalkKeepsAboutSoManyCopies(int copies, double holders) {
    Grid grid = new Grid(1, "lookup", "valley-walk", "valley-walk.copies", "" + copies);
    for (int i = 0; i < 200; i++) {
      grid.node("n0").publish(Offer.of("k" + i, "a"));
    }
    grid.node("n1").publish(Offer.of("k7", "b"));
    grid.run(2);

    assertThat(grid.total(HELD) / 201.0).isBetween(0.7 * holders, 1.3 * holders);
    grid.assertWalksFind("k7", List.of("a", "b"));
  }

  @ParameterizedTest
  @CsvSource({"rigs, 0", "rigs, 3", "valley-walk, 3"})
  void anEvictionCostsASearchAndNoResult(String provider, int size) {
    Grid grid = new Grid(1, "lookup", provider, provider + ".cache-size", "" + size);
    for (int i = 0; i < 25; i++) {
      grid.node("n" + i).publish(Offer.of("k" + i % 5, "v" + i));
    }
    grid.run(2);

    for (int i = 0; i < 25; i++) {
      assertThat(grid.values("n" + i, "k" + i / 5)).hasSize(5);
    }
    assertThat(grid.total("cache.evictions{cache=lookup.copies}")).isPositive();
    assertThat(grid.total("lookup.fallbacks")).isPositive();
  }

  @Test
  void aKeyTooLargeToCopyIsSearchedForUntilItShrinks() {
    Grid grid = new Grid(1, "lookup", "rigs");
    grid.node("n1").publish(Offer.of(Set.of("large", "small"), "a"));
    grid.node("n2").publish(Offer.of(Set.of("large", "small"), "b"));
    List<Subscription> bulk =
        IntStream.range(0, 5)
            .mapToObj(i -> grid.node("n3").publish(Offer.of("large", i + "x".repeat(4_000))))
            .toList();
    grid.run(2);
    assertThat(grid.values("n24", "large")).hasSize(7);
    grid.assertWalksFind("small", List.of("a", "b"));

    bulk.forEach(Subscription::close);
    grid.run(620);

    grid.assertWalksFind("large", List.of("a", "b"));
  }

  @Test
  void anAnswerTooLargeForAWalkComesFromTheSearch() {
    Grid grid = new Grid(1, "lookup", "rigs", "rigs.copies", "1");
    grid.nodes.values().forEach(node -> node.publish(Offer.of("k", "x".repeat(3_000))));
    grid.run(2);

    assertThat(grid.values("n0", "k")).hasSize(25);
    assertThat(grid.values("n24", "k")).hasSize(25);
    assertThat(grid.total("lookup.fallbacks")).isPositive();
  }

  @Test
  void moreCopiesThanALinkTakesCostAWarningAndNoResult() {
    Simulation sim = Simulation.seeded(1);
    sim.link("a", "b");
    Earshot a = sim.start(Earshot.builder("test").id("a").set("lookup", "rigs"));
    Earshot b = sim.start(Earshot.builder("test").id("b").set("lookup", "rigs"));
    a.publish(Offer.of("last", "early"));
    sim.run(Duration.ofSeconds(10));

    IntStream.range(0, 1_100).forEach(i -> a.publish(Offer.of("k" + i, "x".repeat(4_000))));
    a.publish(Offer.of("last", "late"));
    sim.run(Duration.ofSeconds(10));

    assertThat(sim.await(b.lookup("last"), Duration.ofMinutes(1)))
        .map(Match::value)
        .containsExactly("early", "late");
    assertThat(a.diagnostics().warnings()).anyMatch(text -> text.contains("faster than a link"));
  }

  @Test
  void anOfferThatForbidsCopiesIsNotCopiedYetFound() {
    Grid grid = new Grid(1, "lookup", "rigs");
    grid.node("n1").publish(Offer.of("k", "copied"));
    grid.node("n2").publish(Offer.of("k", "not copied").withMaxAge(Duration.ZERO));
    grid.run(2);

    assertThat(grid.total(HELD)).isEqualTo(5);
    assertThat(grid.values("n24", "k")).containsExactly("copied", "not copied");
  }

  @Test
  void aMissIsConfirmedByASearchUnlessTheQueryHasAGreatestAge() {
    Grid grid = new Grid(1, "lookup", "rigs");

    assertThat(grid.values("n0", Query.of("k").withMaxAge(Duration.ofDays(1)))).isEmpty();
    assertThat(grid.total("lookup.searches")).isZero();
    assertThat(grid.values("n0", "k")).isEmpty();
    assertThat(grid.total("lookup.searches")).isOne();
  }
}
