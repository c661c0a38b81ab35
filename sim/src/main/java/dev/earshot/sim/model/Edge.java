package dev.earshot.sim.model;

import org.jspecify.annotations.Nullable;

/** One direction of a link. */
public record Edge(String from, String to) {
  Edge reversed() {
    return new Edge(to, from);
  }

  /** Returns it with the id that sorts first in front. */
  public Edge sorted() {
    return from.compareTo(to) <= 0 ? this : reversed();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Edge that && from.equals(that.from) && to.equals(that.to);
  }

  /** A record's own hash would give many pairs of numbered ids the same value. */
  @Override
  public int hashCode() {
    return from.hashCode() * 0x9e3779b1 + to.hashCode();
  }
}
