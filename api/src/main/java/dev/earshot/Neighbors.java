package dev.earshot;

import java.util.Collections;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The neighbours at one time, and what that answer rests on. */
public final class Neighbors {
  /** What an answer rests on. No constant will be added. */
  public enum Basis {
    OBSERVED,
    PREDICTED,
    /** The node cannot tell; the empty set does not mean that nobody is there. */
    UNKNOWN
  }

  private final Set<NodeId> nodes;
  private final Basis basis;

  private Neighbors(Set<NodeId> nodes, Basis basis) {
    this.nodes = Collections.unmodifiableSet(new TreeSet<>(nodes));
    this.basis = basis;
  }

  /** Returns an answer with a copy of the set. */
  public static Neighbors of(Set<NodeId> nodes, Basis basis) {
    return new Neighbors(nodes, basis);
  }

  /** Returns the neighbours. */
  public Set<NodeId> nodes() {
    return nodes;
  }

  /** Returns what the answer rests on. */
  public Basis basis() {
    return basis;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Neighbors that && nodes.equals(that.nodes) && basis == that.basis;
  }

  @Override
  public int hashCode() {
    return Objects.hash(nodes, basis);
  }
}
