package dev.earshot.testkit.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.testkit.Nodes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code watch} promises, whichever provider runs. */
public abstract class WatchContract extends LookupFixture {
  @ParameterizedTest
  @CsvSource({"phase, 1200", "bloom, 1200", "none, 1200", "phase, 200"})
  void reportsTheResultFirstAndEachChangeOnceWithinTwoSeconds(String presence, int datagram) {
    setUp = builder -> builder.set("presence", presence);
    sim.maxDatagram(datagram);
    line(6, 1);
    settle();
    Subscription a = node(5).publish(Offer.of("k", "a"));
    Watcher watcher = new Watcher(node(0), "k");

    a.close();
    run(2);
    node(4).publish(Offer.of("k", "b"));
    node(3).publish(Offer.of("other", "x"));
    run(2);
    node(0).publish(Offer.of("k", "own"));
    run(2);
    List<List<String>> expected =
        List.of(List.of("a"), List.of(), List.of("b"), List.of("own", "b"));
    assertThat(watcher.results).isEqualTo(expected);

    run(30);
    watcher.subscription.close();
    node(4).publish(Offer.of("k", "unseen"));
    run(2);
    assertThat(watcher.results).isEqualTo(expected);
  }

  @Test
  void everyWatchFollowsRandomChangesUnderLoss() {
    mesh(5, 0.15);
    List<Watcher> watchers =
        IntStream.of(0, 4, 12, 24).mapToObj(i -> new Watcher(node(i), "k")).toList();
    SplittableRandom random = new SplittableRandom(1);
    List<String> values = new ArrayList<>();
    List<Subscription> offers = new ArrayList<>();

    for (int step = 0; step < 30; step++) {
      if (offers.isEmpty() || random.nextInt(3) > 0) {
        values.add("v" + step);
        offers.add(node(random.nextInt(25)).publish(Offer.of("k", "v" + step)));
      } else {
        int gone = random.nextInt(offers.size());
        values.remove(gone);
        offers.remove(gone).close();
      }
      run(2);
      watchers.forEach(w -> assertThat(w.current()).containsExactlyInAnyOrderElementsOf(values));
    }
  }

  @Test
  void addsNoTrafficToAStillNetworkAlsoWhenItsOriginHasGone() {
    line(5, 1);
    double idle = idleBytes();
    node(4).publish(Offer.of("k", "v"));
    nodes.forEach(node -> new Watcher(node, "k"));
    assertThat(idleBytes()).isCloseTo(idle, withinPercentage(3));

    sim.crash("n4");
    assertThat(idleBytes()).isCloseTo(idle * 4 / 5, withinPercentage(3));
  }

  @Test
  void dropsADepartedOriginAsSoonAsPresenceDoesAndShowsItsNextRun() {
    line(4, 1);
    node(3).publish(Offer.of("k", "first"));
    Watcher watcher = new Watcher(node(0), "k");
    Watcher patient = new Watcher(node(0), Query.of("k").includingAbsent());
    run(2);

    sim.crash("n3");
    awaitAbsence(node(0), "n3");
    sim.run(Duration.ofMillis(10));
    assertThat(watcher.current()).isEmpty();
    run(90);
    assertThat(patient.results).containsExactly(List.of("first"));

    start("n3").publish(Offer.of("k", "second"));
    settle();
    assertThat(watcher.current()).containsExactly("second");
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 20, 65, 200})
  void catchesUpAfterAPartition(int seconds) {
    line(6, 1);
    Subscription old = node(5).publish(Offer.of("k", "old"));
    Subscription last = node(4).publish(Offer.of("k", "last"));
    node(3).publish(Offer.of("k", "steady"));
    Watcher watcher = new Watcher(node(0), "k");
    run(2);

    sim.link("n2", "n3", 0, 0);
    run(seconds);
    old.close();
    last.close();
    node(5).publish(Offer.of("k", "new"));
    run(1);
    sim.link("n2", "n3");
    run(10);

    assertThat(watcher.current()).containsExactly("steady", "new");
  }

  @ParameterizedTest(name = "origin to watcher {0}, watcher to origin {1}")
  @CsvSource({"1, 0", "0, 1", "0, 0"})
  void getsAChangeByWayOfAnotherNodeWhenItsLinkToTheOriginFails(int there, int back) {
    lan(3);
    node(0).publish(Offer.of("k", "old"));
    Watcher watcher = new Watcher(node(2), "k");
    run(2);

    sim.link("n0", "n2", there, back);
    node(0).publish(Offer.of("k", "new"));
    run(20);

    assertThat(watcher.current()).containsExactlyInAnyOrder("old", "new");
  }

  @Test
  void followsAResultOfAThousandValues() {
    line(4, 0.9);
    Watcher watcher = new Watcher(node(0), "k");
    List<Subscription> offers =
        IntStream.range(0, 1_000).mapToObj(i -> node(3).publish(Offer.of("k", "v" + i))).toList();
    run(2);
    assertThat(watcher.current()).hasSize(1_000);

    offers.get(7).close();
    run(2);
    assertThat(watcher.current()).hasSize(999).doesNotContain("v7");

    offers.subList(1, 1_000).forEach(Subscription::close);
    run(2);
    assertThat(watcher.current()).containsExactly("v0");
  }

  @Test
  void aChangeToALargeResultIsSentAsAChange() {
    lan(5);
    List<Subscription> offers =
        IntStream.range(0, 150)
            .mapToObj(i -> node(0).publish(Offer.of("k", "http://10.0.0.1/files/" + i)))
            .toList();
    List<Watcher> watchers =
        IntStream.range(1, 5).mapToObj(i -> new Watcher(node(i), "k")).toList();
    run(20);
    long searches = total("lookup.searches");
    long sent = Nodes.meter(node(0), "lookup.bytes");

    node(0).publish(Offer.of("k", "new"));
    offers.get(3).close();
    run(2);

    for (Watcher watcher : watchers) {
      assertThat(watcher.current()).hasSize(150).contains("new");
    }
    assertThat(total("lookup.searches")).isEqualTo(searches);
    assertThat(Nodes.meter(node(0), "lookup.bytes") - sent).isLessThan(2_000);
  }

  @Test
  void keepsTheOffersOfAnOriginThatStallsWhileItIsSearchedFor() {
    line(3, 1);
    IntStream.range(0, 1_000).forEach(i -> node(2).publish(Offer.of("k", "value " + i)));
    Watcher watcher = new Watcher(node(0), "k");
    run(5);

    // Too many changes for an advert, so the watcher has to search.
    IntStream.range(1_000, 2_000).forEach(i -> node(2).publish(Offer.of("k", "value " + i)));
    long searches = total("lookup.searches");
    assertThat(sim.runUntil(() -> total("lookup.searches") > searches, MINUTE)).isTrue();
    sim.pause("n2", Duration.ofSeconds(3));
    run(20);

    assertThat(watcher.results).allMatch(values -> values.size() >= 1_000);
    assertThat(watcher.current()).hasSize(2_000);
  }

  @Test
  void honoursTheWholeQuery() {
    line(4, 1);
    Watcher all = new Watcher(node(0), Query.of("a", "b"));
    Watcher any = new Watcher(node(0), Query.anyOf("a", "b"));
    Watcher best = new Watcher(node(0), Query.of("a").withLimit(1));
    Watcher near = new Watcher(node(0), Query.of("a").withHops(2));

    node(1).publish(Offer.of("a", "one"));
    node(2).publish(Offer.of("b", "two"));
    Subscription top = node(3).publish(Offer.of(Set.of("a", "b"), "top").withScore(1));
    run(2);
    assertThat(all.current()).containsExactly("top");
    assertThat(any.current()).containsExactly("top", "one", "two");
    assertThat(best.current()).containsExactly("top");
    assertThat(near.current()).containsExactly("one");

    top.close();
    run(2);
    assertThat(best.current()).containsExactly("one");
  }

  @Test
  void followsANodeWithMoreWatchedKeysThanABulletinHolds() {
    line(2, 1);
    List<Watcher> watchers = new ArrayList<>();
    for (int group = 0; group < 33; group++) {
      String[] keys = new String[64];
      for (int i = 0; i < keys.length; i++) {
        keys[i] = group + "." + i;
        node(1).publish(Offer.of(keys[i], keys[i]));
      }
      watchers.add(new Watcher(node(0), Query.anyOf(keys)));
    }
    node(1).publish(Offer.of("32.5", "extra"));
    run(15);

    assertThat(watchers.get(0).current()).hasSize(64);
    assertThat(watchers.get(32).current()).hasSize(65);
  }

  @Test
  void withoutPresenceNoticesAGoodbyeAndARestart() {
    setUp = builder -> builder.set("presence", "none");
    line(4, 1);
    node(3).publish(Offer.of("k", "first"));
    Watcher watcher = new Watcher(node(0), "k");
    run(2);

    sim.crash("n3");
    nodes.set(3, start("n3"));
    node(3).publish(Offer.of("k", "second"));
    settle();
    assertThat(watcher.current()).containsExactly("second");
    run(90);
    assertThat(watcher.current()).containsExactly("second");

    node(3).close();
    run(2);
    assertThat(watcher.current()).isEmpty();
  }
}
