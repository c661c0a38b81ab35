package dev.earshot.lookup;

import dev.earshot.spi.Link;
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

  /** Called when the node has been numbered, before any other call with that position. */
  default void onNumbered(TreePosition position, TreeAdverts adverts) {}

  /** Tells whether this node holds the key. The answer stays the same for the round. */
  boolean holds(TreePosition position, long key);

  /** Tells whether a node with one of these numbers may hold the key. */
  boolean mayHold(Interval nodes, long key);

  /** Returns the walk's next step, or null if there is none. */
  @Nullable Link next(TreePosition position, TreeAdverts adverts, Walk walk);
}
