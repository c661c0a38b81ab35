package dev.earshot.pdi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The paper's mechanisms. What all providers share is in the starter's contract tests. */
class PdiTest {
  private final Simulation sim = Simulation.seeded(3);
  private final Map<String, String> settings = new HashMap<>();
  private final Map<String, Earshot> nodes = new HashMap<>();

  @Test
  void aBystanderCachesWhatItOverhearsAndAnswersWithItsAge() {
    network("a-b", "b-c", "c-d");
    node("b").publish(Offer.of("k", "v"));
    assertThat(values("d", 1)).isEmpty();

    assertThat(values("a", 1)).containsExactly("v");
    run(30);

    List<Match> found = matches("d", Query.of("k").withHops(1));
    assertThat(found).hasSize(1);
    assertThat(found.get(0).origin().value()).isEqualTo("b");
    assertThat(found.get(0).age()).isBetween(Duration.ofSeconds(30), Duration.ofSeconds(31));
    assertThat(matches("d", Query.of("k").withHops(1).withMaxAge(Duration.ofSeconds(20))))
        .isEmpty();
  }

  @Test
  void aRelayDoesNotForwardWhatItHolds() {
    network("a-b", "b-c", "c-d");
    node("c").publish(Offer.of("k", "v".repeat(1_000)));
    values("a", 2);
    long before = count("d", "lookup.bytes");
    assertThat(before).isGreaterThan(1_000);

    assertThat(values("a", 2)).hasSize(1);

    assertThat(count("d", "lookup.bytes")).isEqualTo(before);
  }

  @Test
  void onALanFewCachesRepeatAnAnswer() {
    List<String> links = new ArrayList<>();
    IntStream.range(0, 12).forEach(i -> IntStream.range(0, i).forEach(j -> links.add(i + "-" + j)));
    network(links.toArray(String[]::new));
    node("1").publish(Offer.of("k", "v".repeat(1_000)));
    values("0", 1);
    long before = sim.bytesSent();

    assertThat(values("2", 1)).hasSize(1);

    assertThat(sim.bytesSent() - before).isLessThan(2_500);
  }

  @Test
  void aCopyExpiresByTheSettingOrByItsOffersOwnAge() {
    settings.put("pdi.max-age", "60s");
    network("a-b");
    node("b").publish(Offer.of("k", "usual"));
    node("b").publish(Offer.of("k", "brief").withMaxAge(Duration.ofSeconds(10)));
    node("b").publish(Offer.of("k", "lasting").withMaxAge(Duration.ofHours(1)));
    node("b").publish(Offer.of("k", "never").withMaxAge(Duration.ZERO));
    assertThat(values("a", 1)).hasSize(4);

    assertThat(values("a", 0)).containsExactly("brief", "lasting", "usual");
    run(40);
    assertThat(values("a", 0)).containsExactly("lasting", "usual");
    values("a", 1);
    run(40);
    assertThat(values("a", 0)).as("renewed by the origin").containsExactly("lasting", "usual");
    run(40);
    assertThat(values("a", 0)).containsExactly("lasting");
  }

  @Test
  void aCarrierRenewsTheCopiesOfAnOriginThatHasWithdrawnNothing() {
    network("origin-carrier", "origin-asker", "other-asker", "other-carrier");
    node("origin").publish(Offer.of("k", "kept"));
    node("other").publish(Offer.of("k", "in doubt"));
    Subscription unknown = node("other").publish(Offer.of("unknown", "v"));
    run(10);
    assertThat(values("asker", 1)).hasSize(2);
    sim.link("origin", "asker", 0, 0);
    sim.link("other", "asker", 0, 0);
    unknown.close();
    run(800);

    matches("carrier", Query.of("else").withHops(1).includingAbsent());
    run(50);
    sim.link("origin", "carrier", 0, 0);
    sim.link("other", "carrier", 0, 0);
    sim.link("carrier", "asker");
    run(20);
    matches("carrier", Query.of("else").withHops(1).includingAbsent());
    run(300);

    assertThat(matches("asker", Query.of("k").withHops(0).includingAbsent()))
        .singleElement()
        .matches(match -> match.value().equals("kept") && match.age().toSeconds() < 400);
  }

  @Test
  void expiredCopiesThatNobodyAsksForMakeWayForTheNext() {
    settings.put("pdi.max-age", "60s");
    network("a-b");
    node("b").publish(Offer.of("k", "first"));
    node("b").publish(Offer.of("k", "second"));
    assertThat(values("a", 1)).hasSize(2);
    run(70);
    node("b").publish(Offer.of("other", "third"));
    var unused = node("a").lookup("other");
    run(2);

    assertThat(count("a", "cache.size{cache=pdi.index}")).isEqualTo(1);
  }

  @Test
  void theCacheEvictsTheLeastRecentlyUsedAndReportsIt() {
    settings.put("pdi.cache-size", "2");
    network("a-b");
    List.of("x", "y", "z").forEach(key -> node("b").publish(Offer.of(key, key)));
    matches("a", Query.of("x"));
    matches("a", Query.of("y"));
    matches("a", Query.of("x").withHops(0));
    matches("a", Query.of("z"));

    assertThat(matches("a", Query.anyOf("x", "y", "z").withHops(0)))
        .extracting(Match::value)
        .containsExactly("x", "z");
    assertThat(count("a", "cache.evictions{cache=pdi.index}")).isEqualTo(1);
    assertThat(count("a", "cache.size{cache=pdi.index}")).isEqualTo(2);
  }

  @Test
  void aWithdrawalClearsDistantCachesAndIsSilentIfNobodyHasACopy() {
    network("a-b", "b-c", "c-d", "d-e");
    node("e").publish(Offer.of("unasked", "v")).close();
    run(1);
    assertThat(count("e", "lookup.bytes")).isZero();

    Subscription offer = node("e").publish(Offer.of("k", "v"));
    matches("a", Query.of("k"));
    run(1);
    assertThat(values("a", 0)).hasSize(1);
    offer.close();
    run(1);
    assertThat(values("a", 0)).isEmpty();
  }

  @Test
  void aNodeThatHeardAWithdrawalCorrectsOneThatWasAway() {
    settings.put("presence", "none");
    network("origin-away", "origin-witness", "witness-asker");
    Subscription offer = node("origin").publish(Offer.of("k", "v"));
    values("away", 1);
    sim.link("origin", "away", 0, 0);
    run(1);
    offer.close();
    run(1);
    sim.crash("origin");
    network("late-away", "late-witness");
    assertThat(values("away", 0)).containsExactly("v");

    assertThat(values("late", 2)).isEmpty();

    assertThat(values("away", 0)).isEmpty();
    assertThat(count("witness", "pdi.stale")).isEqualTo(1);
  }

  @Test
  void anOriginThatReturnsBringsWhatItWithdrewMeanwhile() {
    network("a-b", "b-c", "c-d");
    Subscription offer = node("d").publish(Offer.of("k", "v"));
    values("a", 3);
    assertThat(values("a", 0)).containsExactly("v");
    sim.link("c", "d", 0, 0);
    run(30);
    offer.close();
    run(1);

    sim.link("c", "d");
    run(10);

    assertThat(matches("a", Query.of("k").withHops(0).includingAbsent())).isEmpty();
  }

  @Test
  void anAskerThatMissedAWithdrawalHasItsOwnCopiesChecked() {
    network("a-b", "b-c", "c-d");
    Subscription offer = node("d").publish(Offer.of("k", "v"));
    values("a", 3);
    sim.link("a", "b", 0, 0);
    offer.close();
    run(1);
    sim.link("a", "b");
    run(10);
    assertThat(values("a", 0)).containsExactly("v");

    assertThat(values("a", 1)).isEmpty();
  }

  @Test
  void anOfferThatReturnsOutranksItsWithdrawal() {
    network("a-b", "b-c");
    Subscription offer = node("c").publish(Offer.of("k", "v"));
    values("a", 2);
    offer.close();
    run(1);
    node("c").publish(Offer.of("k", "v"));

    assertThat(values("a", 2)).containsExactly("v");
    assertThat(values("a", 0)).containsExactly("v");
  }

  @Test
  void activeResponsesSpreadEveryOfferUnasked() {
    settings.putAll(Map.of("pdi.active-hops", "2", "pdi.active-interval", "5s"));
    network("a-b", "b-c", "c-d");
    IntStream.range(0, 30).forEach(i -> node("a").publish(Offer.of("k", i + "v".repeat(100))));
    run(30);

    assertThat(values("c", 0)).hasSize(30);
    assertThat(values("d", 0)).isEmpty();
  }

  @Test
  void manyAndLargeAnswersArePacedOverSmallDatagrams() {
    sim.maxDatagram(200);
    network("a-b", "b-c");
    IntStream.range(0, 100).forEach(i -> node("c").publish(Offer.of("k", i + "v".repeat(4_000))));

    assertThat(values("a", 2)).hasSize(100);
  }

  @Test
  void withALimitAnOriginSendsOnlyItsBest() {
    network("a-b");
    IntStream.range(0, 500).forEach(i -> node("b").publish(Offer.of("k", "v" + i).withScore(i)));

    assertThat(matches("a", Query.of("k").withHops(1).withLimit(2)))
        .extracting(Match::value)
        .containsExactly("v499", "v498");
    assertThat(count("b", "lookup.bytes")).isLessThan(100);
  }

  private void network(String... links) {
    for (String link : links) {
      String[] ends = link.split("-", 2);
      sim.link(ends[0], ends[1]);
      for (String id : ends) {
        Earshot.Builder builder = Earshot.builder("test").id(id);
        settings.forEach(builder::set);
        nodes.computeIfAbsent(id, unused -> sim.start(builder));
      }
    }
    run(5);
  }

  private Earshot node(String id) {
    return nodes.get(id);
  }

  private void run(int seconds) {
    sim.run(Duration.ofSeconds(seconds));
  }

  /** Also lets presence catch up, which copies depend on. */
  private List<Match> matches(String asker, Query query) {
    List<Match> found = sim.await(node(asker).lookup(query), Duration.ofSeconds(10));
    sim.run(Duration.ofMillis(300));
    return found;
  }

  private List<String> values(String asker, int hops) {
    return matches(asker, Query.of("k").withHops(hops)).stream().map(Match::value).toList();
  }

  private long count(String id, String meter) {
    return node(id).diagnostics().counters().get("earshot." + meter);
  }
}
