package dev.earshot;

import dev.earshot.spi.Text;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The neighbours at one time, and what that answer rests on. Two answers are equal if their nodes
 * and their basis are, whatever their chances.
 */
public final class Neighbors {
  /** What an answer rests on. No constant will be added. */
  public enum Basis {
    /** The node recorded it as the time came. An empty set means that nobody was there. */
    OBSERVED,
    /**
     * It follows from where nodes said they would be, or from how links have behaved so far. An
     * empty set means that nobody is expected.
     */
    PREDICTED,
    /** The node cannot tell. The set holds those it knows of, if any; there may be others. */
    UNKNOWN
  }

  private final Set<NodeId> nodes;
  private final Basis basis;
  private final @Nullable ToDoubleFunction<NodeId> chances;

  private Neighbors(Set<NodeId> nodes, Basis basis, @Nullable ToDoubleFunction<NodeId> chances) {
    this.nodes = nodes;
    this.basis = basis;
    this.chances = chances;
  }

  /** Returns an answer with a copy of the nodes. Each has the chance 1, and all others 0. */
  public static Neighbors of(Collection<NodeId> nodes, Basis basis) {
    Set<NodeId> copy = new LinkedHashSet<>(nodes);
    if (copy.contains(null)) {
      throw new NullPointerException("nodes holds null");
    }
    return new Neighbors(
        Collections.unmodifiableSet(copy), Objects.requireNonNull(basis, "basis"), null);
  }

  /**
   * Returns this answer with other chances. It is for providers, and for an app's tests.
   *
   * @param chances gives a number from 0 to 1 for any id, always the same one, on any thread
   * @throws IllegalStateException if the answer is {@code OBSERVED}, which leaves nothing to chance
   */
  public Neighbors withChances(ToDoubleFunction<NodeId> chances) {
    if (basis == Basis.OBSERVED) {
      throw new IllegalStateException("An observed answer has the chances 0 and 1 alone");
    }
    return new Neighbors(nodes, basis, Objects.requireNonNull(chances, "chances"));
  }

  /** Returns the neighbours, in no particular order. The set cannot be changed. */
  public Set<NodeId> nodes() {
    return nodes;
  }

  /** Returns what the answer rests on. Look at it before you take an empty set for "nobody". */
  public Basis basis() {
    return basis;
  }

  /**
   * Returns the chance, from 0 to 1, that the peer is a neighbour at that time. It is 0 or 1 in an
   * {@code OBSERVED} answer. In a {@code PREDICTED} one, a peer that {@link #nodes} leaves out may
   * have a chance too. In an {@code UNKNOWN} one, 0 may only mean that the node cannot tell.
   */
  public double chanceOf(NodeId peer) {
    Objects.requireNonNull(peer, "peer");
    if (chances == null) {
      return nodes.contains(peer) ? 1 : 0;
    }
    double chance = chances.applyAsDouble(peer);
    if (!(chance >= 0 && chance <= 1)) {
      throw new IllegalStateException("The provider gave the chance " + chance + ", not 0 to 1");
    }
    return chance;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Neighbors that && nodes.equals(that.nodes) && basis == that.basis;
  }

  @Override
  public int hashCode() {
    return Objects.hash(nodes, basis.name());
  }

  @Override
  public String toString() {
    return basis + " " + Text.escape(new TreeSet<>(nodes).toString());
  }
}
