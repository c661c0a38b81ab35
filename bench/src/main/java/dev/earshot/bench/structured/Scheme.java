package dev.earshot.bench.structured;

import dev.earshot.Earshot;
import dev.earshot.KeyPlacement;
import dev.earshot.NodeId;
import dev.earshot.Query;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * One way to place a key and to find it.
 *
 * @param kind the algorithm
 * @param copies how many nodes should hold a key; for LM, 0 means every natural minimum
 */
record Scheme(Kind kind, int copies) {
  static final Scheme RIGS = new Scheme(Kind.RIGS, 5);
  static final Scheme LM = new Scheme(Kind.LM, 0);
  static final Scheme PDI = new Scheme(Kind.PDI, 1);
  static final Scheme NONE = new Scheme(Kind.NONE, 1);

  enum Kind {
    RIGS("`rigs`"),
    LM("`valley-walk` LM"),
    KD("`valley-walk` KD"),
    RANDOM_WALK("Random walk"),
    EXPANDING_RING("Expanding ring"),
    PDI("`pdi` (a flood)"),
    NONE("No lookup");

    private final String label;

    Kind(String label) {
      this.label = label;
    }
  }

  /** Tells whether the provider makes the copies. If not, every holder publishes the offer. */
  boolean makesCopies() {
    return kind == Kind.RIGS || kind == Kind.LM;
  }

  Earshot.Builder configure(Earshot.Builder node) {
    return switch (kind) {
      case RIGS -> node.set("lookup", "rigs").set("rigs.copies", "" + copies);
      case LM -> node.set("lookup", "valley-walk").set("valley-walk.copies", "" + copies);
      // Without a limit in the query, KD is the bare exhaustive search, with no cache to help.
      case KD, EXPANDING_RING -> node.set("lookup", "valley-walk").set("valley-walk.mode", "kd");
      case RANDOM_WALK -> RandomWalk.PROVIDER.addTo(node).set("lookup", "random-walk");
      case NONE -> node.set("lookup", "none");
      case PDI -> node.set("lookup", "pdi");
    };
  }

  /** Returns the nodes that publish the key. */
  List<String> publishers(String key, List<String> ids, RandomGenerator random) {
    if (kind == Kind.KD) {
      return KeyPlacement.among(ids.stream().map(NodeId::of).toList())
          .holdersOf(key, copies)
          .stream()
          .map(NodeId::value)
          .toList();
    }
    return random
        .ints(0, ids.size())
        .distinct()
        .limit(makesCopies() ? 1 : copies)
        .mapToObj(ids::get)
        .toList();
  }

  /** Looks the key up, and tells whether it was found. */
  boolean find(LookupMesh mesh, Earshot asker, String key) {
    Query query = Query.of(key);
    if (kind != Kind.EXPANDING_RING) {
      return !mesh.await(asker, kind == Kind.KD ? query.withLimit(1) : query).isEmpty();
    }
    for (int hops = 0; hops < 2 * mesh.graph.ids().size(); hops = Math.max(1, 2 * hops)) {
      if (!mesh.await(asker, query.withHops(hops)).isEmpty()) {
        return true;
      }
    }
    return false;
  }

  @Override
  public String toString() {
    return kind.label + ", " + (copies == 0 ? "natural" : copies);
  }
}
