package dev.earshot.integration.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.LookupResult;
import dev.earshot.Match;
import dev.earshot.PeerEvent;
import dev.earshot.Query;
import dev.earshot.Subscription;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Holds each result that says it is complete against the offers of those who stayed reachable. */
final class Answers {
  /** A link that works for this long is known to both its ends. A slow channel needs more. */
  private static final Duration MEETING = Duration.ofSeconds(20);

  private final Mesh mesh;
  private final List<String> shortResults = new ArrayList<>();

  Answers(Mesh mesh) {
    this.mesh = mesh;
  }

  CompletableFuture<?> search(App asker) {
    Duration slow = mesh.conditions.channel().stretch(MEETING.dividedBy(10));
    Instant steadySince = mesh.sim.now().minus(MEETING).minus(slow);
    Map<App, Set<String>> offered = new LinkedHashMap<>();
    for (int place : mesh.running()) {
      App origin = mesh.apps[place];
      if (asker.node.isPresent(origin.node.id())) {
        offered.put(origin, Set.copyOf(origin.offers.keySet()));
      }
    }
    Subscription departures = excuseDepartures(asker, offered);
    return asker
        .node
        .search(Query.of(App.KEY))
        .whenComplete((result, failure) -> departures.close())
        .thenAccept(result -> check(asker, result, offered, steadySince));
  }

  /**
   * The two sides of a partition still share an access point's queue, and can overflow it for each
   * other. The mesh does not know of those outages, so there the asker's LEFT stands for them.
   */
  private Subscription excuseDepartures(App asker, Map<App, Set<String>> offered) {
    if (mesh.conditions.channel().kind() != Channel.Kind.ACCESS_POINT) {
      return () -> {};
    }
    return asker.node.subscribe(
        event -> {
          if (event.kind() == PeerEvent.Kind.LEFT) {
            offered.keySet().removeIf(origin -> origin.node.id().equals(event.peer()));
          }
        });
  }

  void assertNoneWasShort() {
    assertThat(shortResults).as("results that say they are complete").isEmpty();
  }

  private void check(
      App asker, LookupResult result, Map<App, Set<String>> offered, Instant steadySince) {
    if (!result.isComplete() || asker.ended) {
      return;
    }
    List<String> values = result.matches().stream().map(Match::value).toList();
    for (int place : mesh.steadyComponentOf(Arrays.asList(mesh.apps).indexOf(asker), steadySince)) {
      App origin = mesh.apps[place];
      offered.getOrDefault(origin, Set.of()).stream()
          .filter(offer -> origin.offers.containsKey(offer) && !values.contains(offer))
          .sorted()
          .forEach(
              offer ->
                  shortResults.add(
                      "%s lacks %s of %s at %s"
                          .formatted(asker.node.id(), offer, origin.node.id(), mesh.sim.now())));
    }
  }
}
