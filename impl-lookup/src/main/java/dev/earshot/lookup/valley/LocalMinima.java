package dev.earshot.lookup.valley;

import dev.earshot.lookup.LinkCost;
import dev.earshot.lookup.Placement;
import dev.earshot.lookup.TreeAdvert;
import dev.earshot.lookup.TreeAdverts;
import dev.earshot.lookup.TreePosition;
import dev.earshot.lookup.Walk;
import dev.earshot.lookup.Walks;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * VALLEY-WALK LM: a node holds a key if none of its neighbours is nearer to it.
 *
 * <p>Of all keys, a node with d neighbours so holds one in d + 1. To get r copies among n nodes it
 * should hold r in n. If that is fewer, it counts nodes two hops away as neighbours too, which it
 * learns from its neighbours' hints. If it is more, it holds a random share of the other keys.
 */
final class LocalMinima implements Placement {
  /**
   * Walks are so short that each missing minimum shows, so only one node in this many may leave.
   */
  private static final int VACANCIES_DIVISOR = 16;

  private final Context context;
  private final int copies;
  private final ValleyRing valley;
  private final int ringPosition;
  private final Map<Link, List<Integer>> twoHop = new HashMap<>();
  private List<Integer> comparedPositions = List.of();
  private double extraShare;

  /** Aims at so many copies, or with 0 at one in each natural minimum. */
  LocalMinima(Context context, int copies) {
    this.context = context;
    this.copies = copies;
    valley = new ValleyRing(context);
    ringPosition = ValleyRing.positionOf(context.self());
  }

  @Override
  public List<Integer> hints(@Nullable TreePosition position, TreeAdverts adverts) {
    return copies == 0
        ? List.of()
        : neighbors().limit(TreeAdvert.maxHintBytes(context) / 5).toList();
  }

  @Override
  public void onPlaced(TreePosition position, TreeAdverts adverts) {
    Set<Integer> known = new LinkedHashSet<>(neighbors().toList());
    known.add(ringPosition);
    twoHop.clear();
    extraShare = 0;
    if (copies > 0) {
      double share = Math.min(1, (double) copies / position.ring());
      addTwoHopNeighbors(known, Math.round(1 / share), adverts);
      double natural = 1.0 / known.size();
      extraShare = share > natural ? (share - natural) / (1 - natural) : 0;
    }
    comparedPositions = List.copyOf(known);
  }

  /** Adds nodes two hops away until so many are known, or none is left. */
  private void addTwoHopNeighbors(Set<Integer> known, long wanted, TreeAdverts adverts) {
    for (Link link : context.links()) {
      TreeAdvert advert = adverts.of(link);
      if (advert != null && LinkCost.isGood(link)) {
        for (int far : advert.hints()) {
          if (known.size() < wanted && known.add(far)) {
            twoHop.computeIfAbsent(link, l -> new ArrayList<>()).add(far);
          }
        }
      }
    }
  }

  @Override
  public boolean holds(TreePosition position, long key) {
    if (position.subtree() == null) {
      return false;
    }
    return ValleyRing.distance(key, ringPosition) <= ValleyRing.nearest(key, comparedPositions)
        || (Hashes.of(key, ringPosition) >>> 11) * 0x1p-53 < extraShare;
  }

  /** Only a node itself knows whether it is a minimum. */
  @Override
  public int @Nullable [] holders(int ring, long key) {
    return null;
  }

  @Override
  public int maxVacancies(int ring) {
    return ring / VACANCIES_DIVISOR;
  }

  @Override
  public void forward(Walks walks, Walk walk, TreePosition position, TreeAdverts adverts) {
    walks.forward(walk, valley.next(walk, twoHop, link -> isGuest(adverts.of(link))));
  }

  private static boolean isGuest(@Nullable TreeAdvert advert) {
    return advert == null || advert.subtree() == null;
  }

  private Stream<Integer> neighbors() {
    return context.links().stream().filter(LinkCost::isGood).map(ValleyRing::positionOf);
  }
}
