package dev.earshot.lookup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.testkit.Nodes;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A few changes are repaired where they happen, and more bring a new tree. */
class RepairTest {
  private static final String BUILDS = "lookup.tree.builds";

  private Grid grid;
  private String root;
  private long builds;

  private void start(String... settings) {
    grid = new Grid(1, settings);
    grid.nodes.forEach((id, node) -> node.publish(Offer.of("k", id)));
    grid.run(1);
    root = grid.root();
    builds = grid.meter(root, BUILDS);
  }

  /** Returns an inner node with the lowest number but the root's, which has nodes below it. */
  private String relay() {
    return List.of("n6", "n7", "n8", "n11", "n12", "n13", "n16", "n17", "n18").stream()
        .filter(id -> !id.equals(root))
        .min(Comparator.comparingLong(id -> grid.meter(id, "lookup.tree.number")))
        .orElseThrow();
  }

  private void assertMended() {
    grid.assertWalksFind("k", grid.nodes.keySet());
    assertThat(grid.meter(root, BUILDS)).isEqualTo(builds);
    assertThat(grid.total("dropped{reason=malformed}")).isZero();
  }

  @ParameterizedTest
  @CsvSource({"rigs, phase", "rigs, none", "valley-walk, phase"})
  void aJoinAndACrashNeedNoNewTreeAndThenAllIsSilent(String provider, String presence) {
    start("lookup", provider, "presence", presence);

    grid.crash(relay());
    List<String> stayers = List.copyOf(grid.nodes.keySet());
    grid.sim.link("new", "n24");
    grid.start("new").publish(Offer.of("k", "new"));
    for (int second = 0; second < 8; second++) {
      assertThat(grid.values(stayers.get(3 * second), "k")).containsAll(stayers);
      grid.run(1);
    }
    grid.run(27);

    assertThat(grid.total("lookup.tree.repairs")).isGreaterThan(1);
    assertThat(grid.growth("lookup.bytes", 10)).isZero();
    assertMended();
  }

  @Test
  void withoutPresenceAGoodbyeTakesTheOffersAwayAtOnce() {
    start("lookup", "rigs", "presence", "none");

    grid.close(relay());
    grid.run(1.5);

    assertMended();
  }

  @Test
  void changesThatWereLostWithARelayReachTheHolders() {
    start("lookup", "rigs", "rigs.copies", "25");
    String relay = relay();
    List<String> others = grid.nodes.keySet().stream().filter(id -> !id.equals(relay)).toList();
    List<Subscription> old =
        others.stream().map(id -> grid.node(id).publish(Offer.of("news", "old " + id))).toList();
    grid.run(1);

    grid.crash(relay);
    old.forEach(Subscription::close);
    others.forEach(id -> grid.node(id).publish(Offer.of("news", id)));
    grid.run(30);

    grid.assertWalksFind("news", others);
    assertMended();
  }

  @Test
  void aRelayThatWasCutOffComesBackAsAGuestWithoutWhatItWithdrew() {
    start("lookup", "rigs");
    String away = relay();
    Subscription offer = grid.node(away).publish(Offer.of("k", "withdrawn"));
    grid.run(1);

    grid.sim.outage(away, Duration.ofSeconds(25));
    grid.run(10);
    offer.close();
    grid.run(35);

    assertThat(grid.meter(away, "lookup.tree.number")).isGreaterThan(24);
    assertMended();
  }

  @Test
  void aLinkThatGoesDownAtOneEndAloneIsNoBranchAtEither() {
    start("lookup", "rigs");
    String relay = relay();

    for (String other : Nodes.linked(grid.node(relay))) {
      if (!other.equals(root)) {
        grid.sim.link(relay, other, 1, 0);
        grid.sim.runUntil(() -> !Nodes.linked(grid.node(relay)).contains(other), Grid.PATIENCE);
        grid.sim.link(relay, other);
        grid.run(3);
      }
    }
    grid.run(20);

    assertThat(grid.total("lookup.tree.repairs")).isPositive();
    assertThat(grid.nodes.keySet()).allMatch(id -> grid.meter(id, "lookup.tree.number") < 25);
    assertMended();
  }

  @Test
  void tooManyVacantNumbersBringANewTree() {
    start("lookup", "rigs");

    List.of("n0", "n4", "n20", "n24", "n12").stream()
        .filter(id -> !id.equals(root))
        .forEach(grid::close);
    grid.run(5);

    assertThat(grid.nodes.keySet().stream().map(id -> (int) grid.meter(id, "lookup.tree.number")))
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(0, grid.nodes.size()).boxed().toList());
    grid.assertWalksFind("k", grid.nodes.keySet());
  }

  @Test
  void aBreakAfterMoreChangesThanTheLogHoldsBringsANewTree() {
    start("lookup", "rigs", "rigs.copies", "3");
    String relay = relay();

    grid.crash(relay);
    List<Subscription> offers =
        IntStream.range(0, 270)
            .mapToObj(i -> grid.node(root).publish(Offer.of("k" + i, "x".repeat(4_000))))
            .toList();
    grid.run(0.1);
    // Only the first stays, so that the new tree has little to copy.
    offers.subList(1, offers.size()).forEach(Subscription::close);
    grid.run(20);

    assertThat(grid.meter(root, BUILDS)).isGreaterThan(builds);
    Query first = Query.of("k0").withMaxAge(Duration.ofDays(1));
    grid.nodes.keySet().forEach(id -> assertThat(grid.values(id, first)).hasSize(1));
  }

  @Test
  void whileANodeOfRevision0TakesPartEachChangeBringsANewTree() {
    grid = new Grid(1, FirstRevision::addTo, "lookup", "rigs-beside-old");
    grid.nodes.forEach((id, node) -> node.publish(Offer.of("k", id)));
    grid.sim.link(FirstRevision.ID, "n24");
    grid.start(FirstRevision.ID).publish(Offer.of("k", FirstRevision.ID));
    grid.run(10);
    grid.assertWalksFind("k", grid.nodes.keySet());
    long before = grid.meter("n1", BUILDS);

    grid.close("n12");
    grid.run(10);

    assertThat(grid.meter("n1", BUILDS)).isGreaterThan(before);
    grid.assertWalksFind("k", grid.nodes.keySet());
  }
}
