package dev.earshot.lookup;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides which nodes hold the copies of a key, and how a walk gets to one. Keys are hashes. */
public interface Placement {
  /**
   * Returns the hints that this node advertises to its neighbours' placements, within {@link
   * TreeAdvert#maxHintBytes}.
   */
  List<Integer> hints(@Nullable TreePosition position, TreeAdverts adverts);

  /** Refuses an advert whose hints are impossible. */
  default void check(TreeAdvert advert) {}

  /** Called when the node has taken a position, before any other call with it. */
  default void onPlaced(TreePosition position, TreeAdverts adverts) {}

  /** Tells whether this node holds the key. The answer stays the same for the position. */
  boolean holds(TreePosition position, long key);

  /** Returns the numbers of the key's holders, or null if any numbered node may be one. */
  int @Nullable [] holders(int ring, long key);

  /** Returns how many of so many numbered nodes may leave before a new tree is worth its cost. */
  int maxVacancies(int ring);

  /** Sends the walk on, or fails it. */
  void forward(Walks walks, Walk walk, TreePosition position, TreeAdverts adverts);
}
