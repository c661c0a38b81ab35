package dev.earshot;

import dev.earshot.spi.Text;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The neighbours at one time, and what that answer rests on. */
public final class Neighbors {
  /** What an answer rests on. No constant will be added. */
  public enum Basis {
    /** The node recorded it as the time came. An empty set means that nobody was there. */
    OBSERVED,
    /** It follows from where nodes said they would be. An empty set means nobody is expected. */
    PREDICTED,
    /** The node cannot tell. The set holds those it knows of, if any; there may be others. */
    UNKNOWN
  }

  private final Set<NodeId> nodes;
  private final Basis basis;

  private Neighbors(Set<NodeId> nodes, Basis basis) {
    this.nodes = Collections.unmodifiableSet(nodes);
    this.basis = basis;
  }

  /** Returns an answer with a copy of the nodes. */
  public static Neighbors of(Collection<NodeId> nodes, Basis basis) {
    Set<NodeId> copy = new LinkedHashSet<>(nodes);
    if (copy.contains(null)) {
      throw new NullPointerException("nodes holds null");
    }
    return new Neighbors(copy, Objects.requireNonNull(basis, "basis"));
  }

  /** Returns the neighbours, in no particular order. The set cannot be changed. */
  public Set<NodeId> nodes() {
    return nodes;
  }

  /** Returns what the answer rests on. Look at it before you take an empty set for "nobody". */
  public Basis basis() {
    return basis;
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
