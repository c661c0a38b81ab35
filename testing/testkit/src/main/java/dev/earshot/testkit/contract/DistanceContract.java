package dev.earshot.testkit.contract;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Query;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What {@link Match#hops} promises, whichever provider runs. */
public abstract class DistanceContract extends LookupFixture {
  private static final Query KEY = Query.of("k");

  @Test
  void aSearchGivesEachOriginsDistanceAlsoWhereItOnlyConfirms() {
    line(6, 1);
    List.of(0, 1, 3, 5).forEach(i -> node(i).publish(Offer.of("k", "v".repeat(200))));

    assertThat(hopsOf(search(node(0)))).containsExactly(0, 1, 3, 5);
    assertThat(node(0).presenceOf(node(5).id()).hops()).hasValue(5);

    run(65);
    assertThat(node(0).presenceOf(node(5).id()).hops()).isEmpty();
    assertThat(hopsOf(search(node(0)))).containsExactly(0, 1, 3, 5);
  }

  @Test
  void aLookupWithAHopLimitGivesDistances() {
    line(5, 1);
    List.of(1, 2, 3, 4).forEach(i -> node(i).publish(Offer.of("k", "v")));

    assertThat(hopsOf(matches(node(0), KEY.withHops(3)))).containsExactly(1, 2, 3);
  }

  @Test
  void aWatchGivesTheDistanceOfEarlierOffersLaterOnesAndANewcomers() {
    line(5, 1);
    node(2).publish(Offer.of("k", "earlier"));
    List<List<Match>> results = new ArrayList<>();
    node(0).watch(KEY, results::add);
    run(2);
    node(4).publish(Offer.of("k", "later"));
    run(2);
    sim.link("n4", "n5");
    start("n5").publish(Offer.of("k", "newcomer's"));
    run(5);

    assertThat(results.stream().map(DistanceContract::hopsOf))
        .containsExactly(List.of(2), List.of(2, 4), List.of(2, 4, 5));
  }

  private List<Match> search(Earshot asker) {
    return sim.await(asker.search(KEY), MINUTE).matches();
  }

  private static List<Integer> hopsOf(List<Match> matches) {
    return matches.stream().map(match -> match.hops().orElse(-1)).toList();
  }
}
