package dev.earshot.testkit.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.earshot.Earshot;
import dev.earshot.LookupResult;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.OfferSource;
import dev.earshot.Query;
import dev.earshot.Subscription;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code publish} and {@code lookup} promise, whichever provider runs. */
public abstract class LookupContract extends LookupFixture {
  @Test
  void aLoneNodeFindsItsOwnOffersEvenBeforeItIsReady() {
    Earshot alone = start("alone");
    alone.publish(Offer.of("caf\u00e9", "open"));

    List<Match> found = matches(alone, Query.of("cafe\u0301"));

    assertThat(valuesOf(found)).containsExactly("open");
    assertThat(found.get(0).origin()).isEqualTo(NodeId.of("alone"));
    assertThat(values(alone, "Caf\u00e9")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"phase", "bloom", "none"})
  void findsAnOfferFarAwayAtOnceAndNotAfterItsWithdrawal(String presence) {
    setUp = builder -> builder.set("presence", presence);
    line(12, 1);

    Subscription offer = node(11).publish(Offer.of("map", "far"));
    sim.run(Duration.ofMillis(100));
    assertThat(values(node(0), "map")).containsExactly("far");

    offer.close();
    run(2);
    assertThat(values(node(0), "map")).isEmpty();
  }

  @Test
  void findsEveryValueUnderLossThoughCachesHoldSome() {
    mesh(6, 0.2);
    node(1).publish(Offer.of("k", "v1"));
    assertThat(values(node(0), "k")).hasSize(1);
    IntStream.range(2, 36).forEach(i -> node(i).publish(Offer.of("k", "v" + i)));
    run(2);

    for (int asker = 0; asker < 36; asker += 5) {
      assertThat(values(node(asker), "k")).hasSize(35).doesNotHaveDuplicates();
    }
  }

  @Test
  void onALanAnswersComeAtOnceHitOrMiss() {
    lan(20);
    node(19).publish(Offer.of("printer", "ipp://19"));
    run(2);

    List<Match> streamed = new ArrayList<>();
    CompletableFuture<List<Match>> hit = node(0).lookup(Query.of("printer"), streamed::add);
    CompletableFuture<List<Match>> miss = node(0).lookup("scanner");

    sim.run(Duration.ofMillis(20));
    assertThat(streamed).hasSize(1);
    sim.run(Duration.ofMillis(230));
    assertThat(valuesOf(hit.join())).containsExactly("ipp://19");
    assertThat(miss.join()).isEmpty();
    assertThat(streamed).hasSize(1);
  }

  @Test
  void waitsForASlowLinkAndUntilACrashedNeighbourIsGone() {
    sim.latency("n2", "n3", Duration.ofMillis(300));
    sim.link("n1", "doomed");
    start("doomed");
    line(4, 1);
    node(3).publish(Offer.of("k", "slow"));
    settle();
    sim.crash("doomed");

    LookupResult result = sim.await(node(0).search(Query.of("k")), Duration.ofSeconds(9));
    assertThat(valuesOf(result.matches())).containsExactly("slow");
    assertThat(result.isComplete()).isTrue();
  }

  @Test
  void goesAroundARelayThatCrashesWhileItPassesAnswersOn() {
    sim.link("n0", "short");
    sim.link("short", "n4");
    start("short");
    line(5, 1);
    IntStream.range(0, 300).forEach(i -> node(4).publish(Offer.of("k", i + "x".repeat(1_000))));
    settle();

    List<Match> streamed = new ArrayList<>();
    CompletableFuture<List<Match>> all = node(0).lookup(Query.of("k"), streamed::add);
    sim.runUntil(() -> !streamed.isEmpty(), MINUTE);
    sim.crash("short");

    assertThat(sim.await(all, MINUTE)).hasSize(300);
    assertThat(streamed).hasSize(300);
  }

  @Test
  void matchesAllOrAnyOfTheKeysAndRanksByScore() {
    line(3, 1);
    node(2).publish(Offer.of(Set.of("jazz", "live"), "both").withScore(2));
    node(1).publish(Offer.of("jazz", "studio").withScore(-1));
    node(0).publish(Offer.of("live", "rock").withScore(3));
    run(2);

    assertThat(values(node(0), Query.of("jazz", "live"))).containsExactly("both");
    assertThat(values(node(0), Query.anyOf("jazz", "live")))
        .containsExactly("rock", "both", "studio");
    assertThat(matches(node(0), Query.of("jazz")).get(0).keys()).containsExactly("jazz", "live");

    List<Match> streamed = new ArrayList<>();
    Query topTwo = Query.anyOf("jazz", "live").withLimit(2);
    assertThat(sim.await(node(1).lookup(topTwo, streamed::add), MINUTE)).isEqualTo(streamed);
    assertThat(valuesOf(streamed)).containsExactly("rock", "both");
  }

  @Test
  void aHopLimitKeepsAQueryNearby() {
    line(6, 1);
    nodes.forEach(node -> node.publish(Offer.of("k", node.id().value())));
    run(2);

    assertThat(values(node(0), Query.of("k").withHops(0).withMaxAge(Duration.ZERO)))
        .containsExactly("n0");
    assertThat(values(node(0), Query.of("k").withHops(3).withMaxAge(Duration.ZERO)))
        .containsExactly("n0", "n1", "n2", "n3");
  }

  @Test
  void aTimeoutCompletesWithWhatHasCome() {
    sim.latency("n1", "n2", Duration.ofMillis(300));
    line(3, 1);
    node(0).publish(Offer.of("k", "here"));
    node(2).publish(Offer.of("k", "late"));
    Instant start = sim.now();

    assertThat(values(node(0), Query.of("k").withTimeout(Duration.ofMillis(100))))
        .containsExactly("here");
    assertThat(sim.now()).isEqualTo(start.plusMillis(100));
  }

  @Test
  void anOfferPublishedTwiceIsOneMatchUntilBothAreClosed() {
    line(2, 1);
    Subscription first = node(1).publish(Offer.of("k", "v"));
    Subscription second = node(1).publish(Offer.of("k", "v"));
    first.close();
    first.close();
    run(2);
    assertThat(values(node(0), "k")).containsExactly("v");

    second.close();
    run(2);
    assertThat(values(node(0), "k")).isEmpty();
  }

  @Test
  void anAbsentOrRestartedOriginCountsOnlyForAQueryThatIncludesIt() {
    line(4, 1);
    node(3).publish(Offer.of("k", "old"));
    run(2);
    assertThat(values(node(0), "k")).containsExactly("old");

    sim.crash("n3");
    awaitAbsence(node(0), "n3");
    assertThat(values(node(0), "k")).isEmpty();
    assertThat(values(node(0), Query.of("k").withHops(2))).isEmpty();
    List<Match> remembered = matches(node(0), Query.of("k").includingAbsent());
    assertThat(valuesOf(remembered)).containsExactly("old");
    assertThat(remembered.get(0).age()).isGreaterThan(Duration.ofSeconds(3));
    assertThat(values(node(0), Query.of("k").includingAbsent().withMaxAge(Duration.ofSeconds(3))))
        .isEmpty();

    start("n3").publish(Offer.of("k", "new"));
    settle();
    assertThat(values(node(0), "k")).containsExactly("new");
    assertThat(values(node(0), Query.of("k").withHops(3))).containsExactly("new");
  }

  @Test
  void anAppAnswersFromAnIndexOfItsOwn() {
    OfferSource squares =
        query -> List.of(Offer.of("4", "16"), Offer.of("5", "25"), Offer.of("5", "25"));
    setUp = builder -> builder.with(OfferSource.class, squares);
    Earshot library = start("library");
    setUp = builder -> builder;
    sim.link("n1", "library");
    line(2, 1);
    library.publish(Offer.of("5", "five"));
    run(2);

    assertThat(values(node(0), "5")).containsExactly("25", "five");
    assertThat(values(node(0), Query.of("4").withHops(2))).containsExactly("16");
    assertThat(values(library, "4")).containsExactly("16");
    assertThat(new Watcher(node(0), "5").current()).containsExactly("25", "five");
  }

  @Test
  void theLargestOfferAndQueryCrossALossyNetworkOfSmallDatagrams() {
    sim.maxDatagram(200);
    String longId = "x".repeat(128);
    sim.link("n2", longId, 0.85, 0.85);
    Earshot origin = start(longId);
    line(3, 0.85);
    settle();
    Set<String> keys =
        IntStream.range(100, 164).mapToObj(i -> i + "k".repeat(253)).collect(Collectors.toSet());
    origin.publish(Offer.of(keys, "v".repeat(4_096)));
    settle();

    List<Match> found = matches(node(0), Query.of(keys.toArray(String[]::new)));

    assertThat(valuesOf(found)).containsExactly("v".repeat(4_096));
    assertThat(found.get(0).keys()).isEqualTo(keys);
  }

  @Test
  void aNodeAtTheLimitOfOffersReturnsThemAllAndStaysQuiet() {
    line(2, 1);
    double idle = idleBytes();
    List<Subscription> offers =
        IntStream.range(0, 100_000).mapToObj(i -> node(1).publish(Offer.of("k", "v" + i))).toList();

    assertThatIllegalStateException()
        .isThrownBy(() -> node(1).publish(Offer.of("k", "one more")))
        .withMessageContaining("100000");
    assertThat(idleBytes()).isCloseTo(idle, withinPercentage(5));
    offers.get(0).close();
    node(1).publish(Offer.of("k", "one more"));
    assertThat(matches(node(0), Query.of("k")).size()).isEqualTo(100_000);
  }

  @Test
  void cancellingALookupStopsItsTraffic() {
    line(3, 1);
    IntStream.range(0, 1_000).forEach(i -> node(2).publish(Offer.of("k", i + "x".repeat(2_000))));
    settle();
    long before = sim.bytesSent();

    List<Match> streamed = new ArrayList<>();
    CompletableFuture<List<Match>> all = node(0).lookup(Query.of("k"), streamed::add);
    sim.runUntil(() -> !streamed.isEmpty(), MINUTE);
    all.cancel(false);
    run(10);

    assertThat(sim.bytesSent() - before).isLessThan(200_000);
  }

  @Test
  void manyLookupsAtOnceAreAllAnswered() {
    line(3, 0.9);
    IntStream.range(0, 300).forEach(i -> node(2).publish(Offer.of("k" + i, "v" + i)));
    settle();

    List<CompletableFuture<List<Match>>> all =
        IntStream.range(0, 300).mapToObj(i -> node(0).lookup("k" + i)).toList();

    for (int i = 0; i < all.size(); i++) {
      assertThat(valuesOf(sim.await(all.get(i), MINUTE))).containsExactly("v" + i);
    }
  }
}
