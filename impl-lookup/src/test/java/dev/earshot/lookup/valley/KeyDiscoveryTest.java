package dev.earshot.lookup.valley;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.KeyPlacement;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.lookup.Grid;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Shin's key discovery. Before a mesh is set up, each user's credential is put on the few routers
 * nearest to the user's name. A router at which the user later turns up finds one of them.
 */
class KeyDiscoveryTest {
  private static final int COPIES = 4;

  private final Grid mesh = new Grid(0.9, "lookup", "valley-walk", "valley-walk.mode", "kd");

  /** Needs the routers' names alone, and nothing of where they will stand. */
  private static List<String> routersFor(String user, Collection<String> routers) {
    return KeyPlacement.among(routers.stream().map(NodeId::of).toList())
        .holdersOf(user, COPIES)
        .stream()
        .map(NodeId::value)
        .toList();
  }

  /** The credential stays on its routers; the offer only says where to authenticate. */
  private List<String> handOut(String user) {
    List<String> routers = routersFor(user, mesh.nodes.keySet());
    routers.forEach(id -> mesh.node(id).publish(Offer.of(user, id)));
    return routers;
  }

  @Test
  void everyRouterFindsAHolderInAFewStepsAndNothingIsCopied() {
    Map<String, List<String>> holders = new LinkedHashMap<>();
    IntStream.range(0, 10).forEach(i -> holders.put("user" + i, handOut("user" + i)));
    mesh.run(5);
    assertThat(mesh.total("lookup.bytes")).isZero();

    holders.forEach(
        (user, routers) -> {
          for (String router : mesh.nodes.keySet()) {
            assertThat(mesh.values(router, Query.of(user).withLimit(1)))
                .singleElement()
                .isIn(routers);
          }
        });

    assertThat(mesh.total("lookup.searches")).isZero();
    assertThat(mesh.total("lookup.walks.steps")).isLessThan(3 * mesh.total("lookup.walks"));
  }

  @Test
  void theLastHolderIsFoundJustAfterTheOthersCrash() {
    List<String> routers = handOut("alice");
    routers.subList(0, COPIES - 1).forEach(mesh::crash);

    assertThat(mesh.values("n12", Query.of("alice").withLimit(1)))
        .containsExactly(routers.get(COPIES - 1));
  }

  @Test
  void aWalkForAStrangerEnds() {
    assertThat(mesh.values("n12", Query.of("mallory").withLimit(1))).isEmpty();
    mesh.run(10);

    assertThat(mesh.total("lookup.walks.steps")).isBetween(1L, 4L * 25);
  }

  @Test
  void aQueryWithoutALimitStillFindsEveryHolder() {
    List<String> routers = handOut("alice");

    assertThat(mesh.values("n0", "alice")).containsExactlyInAnyOrderElementsOf(routers);
  }

  @Test
  void aNumberOfCopiesIsRefused() {
    assertThatThrownBy(() -> mesh.sim.start(mesh.builder("odd").set("valley-walk.copies", "3")))
        .hasMessageContaining("valley-walk.mode", "kd makes no copies");
  }
}
