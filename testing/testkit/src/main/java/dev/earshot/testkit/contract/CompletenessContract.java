package dev.earshot.testkit.contract;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import dev.earshot.LookupResult;
import dev.earshot.Offer;
import dev.earshot.OfferSource;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.sim.Movement;
import dev.earshot.testkit.Nodes;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code search} and {@code withStaleness} promise, whichever provider runs. */
public abstract class CompletenessContract extends LookupFixture {
  private static final Query FRESH = Query.of("k");
  private static final Query STALE = FRESH.withStaleness(ofMinutes(2));

  @ParameterizedTest
  @ValueSource(strings = {"n1", "n3"})
  void waitsOutAStallOfFourSecondsWheneverItBegins(String stalled) {
    line(4, 1);
    node(3).publish(Offer.of("k", "v"));
    for (int millis = 0; millis < 4_000; millis += 190) {
      sim.run(ofMillis(12_000 + millis));
      sim.pause(stalled, ofSeconds(4));
      sim.run(ofMillis(millis));
      assertComplete(node(0), FRESH, "v");
    }
  }

  @Test
  void aFirstLookupWaitsForAnAccessPointThatHoldsMulticast() {
    sim.wifi(54_000_000, 6_000_000);
    sim.accessPoint(ofMillis(500));
    lan(1);
    node(0).publish(Offer.of("k", "v"));
    for (int i = 0; i < 5; i++) {
      sim.run(ofMillis(5_130));
      sim.place("new" + i, 0, 0);
      try (Earshot newcomer = start("new" + i)) {
        assertComplete(newcomer, FRESH, "v");
        assertThat(values(newcomer, FRESH.withHops(1).withMaxAge(Duration.ZERO))).contains("v");
      }
    }
  }

  @Test
  void aFirstLookupWaitsForALongLink() {
    line(1, 1);
    node(0).publish(Offer.of("k", "v"));
    sim.link("n0", "far");
    sim.latency("n0", "far", ofMillis(400));

    assertComplete(start("far"), FRESH, "v");
  }

  @Test
  void amongMovingNodesItIsCompleteWithoutWaitingForEachLostLink() {
    mesh(6, 0);
    for (int i = 0; i < nodes.size(); i++) {
      sim.move("n" + i, Movement.randomWaypoint(i, 250, 5, 10, Duration.ZERO));
      node(i).publish(Offer.of("k", "n" + i));
    }
    run(40);
    for (int i = 0; i < 5; i++) {
      LookupResult result = sim.await(node(i).search(FRESH), ofSeconds(3));
      assertThat(result.isComplete()).isTrue();
      assertThat(result.matches()).hasSize(nodes.size());
    }
  }

  @Test
  void aTimeoutOrAHopLimitMakesItIncomplete() {
    line(3, 1);
    sim.pause("n2", ofSeconds(2));

    assertThat(search(node(0), FRESH.withTimeout(ofSeconds(1))).isComplete()).isFalse();
    assertThat(search(node(0), FRESH.withHops(5)).isComplete()).isFalse();
    assertThat(node(0).diagnostics().warnings()).isEmpty();
  }

  @Test
  void aSourceThatFailsMakesItIncompleteAndAPlainLookupWarns() {
    OfferSource failing =
        query -> {
          throw new IllegalStateException("The database is down");
        };
    line(2, 1);
    node(1).publish(Offer.of("k", "v"));
    sim.link("n1", "shop");
    setUp = builder -> builder.with(OfferSource.class, failing);
    start("shop");
    settle();

    // The simulation passes on what an app throws.
    var result = node(0).search(STALE);
    assertThatThrownBy(() -> sim.await(result, MINUTE)).hasMessageContaining("database");
    assertThat(sim.await(result, MINUTE).isComplete()).isFalse();
    assertThat(node(0).diagnostics().warnings()).noneMatch(text -> text.contains("missed"));
    var plain = node(0).lookup(FRESH);
    assertThatThrownBy(() -> sim.await(plain, MINUTE)).hasMessageContaining("database");
    assertThat(valuesOf(sim.await(plain, MINUTE))).containsExactly("v");
    assertThat(node(0).diagnostics().warnings()).anyMatch(text -> text.contains("missed"));
    assertThat(Nodes.meter(node(0), "lookup.incomplete")).isEqualTo(2);
  }

  @Test
  void askingAgainWithinTheStalenessSendsNothingAlsoForAMiss() {
    line(4, 1);
    node(3).publish(Offer.of("k", "v"));
    settle();
    Query miss = Query.of("none").withStaleness(ofMinutes(2));
    assertComplete(node(0), STALE, "v");
    assertComplete(node(0), miss);
    run(100);

    long before = total("lookup.bytes");
    assertComplete(node(0), STALE, "v");
    assertComplete(node(0), miss);
    assertThat(total("lookup.bytes")).isEqualTo(before);
  }

  @Test
  void othersTakeTheResultFromTheNearestCacheUntilItIsTooOld() {
    line(5, 1);
    Subscription old = node(2).publish(Offer.of("k", "old"));
    settle();
    assertComplete(node(0), STALE, "old");
    old.close();
    node(2).publish(Offer.of("k", "new"));
    run(100);
    sim.link("n4", "newcomer");

    assertComplete(node(4), STALE, "old");
    assertComplete(start("newcomer"), STALE, "old");
    assertThat(total("lookup.searches")).isEqualTo(1);
    assertThat(Nodes.meter(node(0), "lookup.fetched")).isZero();
    assertComplete(node(2), STALE, "new");
    run(21);
    assertComplete(node(4), STALE, "new");
  }

  @Test
  void aCachedResultDropsAnOriginThatHasLeftAndAPlainLookupSeesAPublishAtOnce() {
    line(3, 1);
    node(1).publish(Offer.of("k", "stays"));
    node(2).publish(Offer.of("k", "goes"));
    settle();
    assertComplete(node(0), STALE, "stays", "goes");

    node(2).close();
    awaitAbsence(node(0), "n2");
    assertComplete(node(0), STALE, "stays");
    assertThat(total("lookup.searches")).isEqualTo(1);
    node(1).publish(Offer.of("k", "more"));
    assertComplete(node(0), FRESH, "stays", "more");
  }

  @Test
  void aResultFromAnotherPartOfTheNetworkIsNotTaken() {
    line(4, 1);
    sim.link("n1", "n2", 0, 0);
    node(0).publish(Offer.of("k", "west"));
    node(3).publish(Offer.of("k", "east"));
    run(20);
    assertComplete(node(0), STALE, "west");
    sim.link("n1", "n2");
    run(10);

    assertComplete(node(2), STALE, "west", "east");
  }

  @Test
  void equalSearchesUnderWayAreJoined() {
    line(4, 1);
    node(3).publish(Offer.of("k", "v"));
    settle();
    sim.pause("n3", ofSeconds(2));
    var first = node(0).search(STALE);
    sim.run(ofMillis(500));
    List<CompletableFuture<LookupResult>> all =
        List.of(first, node(0).search(STALE), node(1).search(STALE), node(2).search(STALE));

    all.forEach(
        each -> assertThat(valuesOf(sim.await(each, MINUTE).matches())).containsExactly("v"));
    assertThat(total("lookup.searches")).isEqualTo(1);
  }

  @Test
  void offersThatTheAskerHoldsAreConfirmedAndOnlyChangesAreSent() {
    line(4, 1);
    List<Subscription> offers =
        IntStream.range(0, 200)
            .mapToObj(i -> node(2 + i % 2).publish(Offer.of("k", "%500d".formatted(i))))
            .toList();
    settle();
    long idle = total("lookup.bytes");
    assertThat(search(node(0), FRESH).matches()).hasSize(200);
    offers.get(7).close();
    node(3).publish(Offer.of("k", "new"));
    settle();

    long afterFirst = total("lookup.bytes");
    assertThat(valuesOf(search(node(0), FRESH).matches()))
        .hasSize(200)
        .contains("new")
        .doesNotContain("%500d".formatted(7));
    assertThat(total("lookup.bytes") - afterFirst).isLessThan((afterFirst - idle) / 100);
  }

  private LookupResult search(Earshot asker, Query query) {
    return sim.await(asker.search(query), MINUTE);
  }

  private void assertComplete(Earshot asker, Query query, String... values) {
    LookupResult result = search(asker, query);
    assertThat(valuesOf(result.matches())).containsExactlyInAnyOrder(values);
    assertThat(result.isComplete()).isTrue();
  }
}
