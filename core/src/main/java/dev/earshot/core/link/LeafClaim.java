package dev.earshot.core.link;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Whether a neighbour is a leaf, and which node it has taken for its parent. */
public final class LeafClaim {
  private boolean isLeaf;
  private @Nullable Integer parent;

  /** Takes the parent's short run, if there is one. Tells whether anything has changed. */
  public boolean set(boolean isLeaf, @Nullable Integer parent) {
    boolean changed = this.isLeaf != isLeaf || !Objects.equals(this.parent, parent);
    this.isLeaf = isLeaf;
    this.parent = parent;
    return changed;
  }

  public boolean isLeaf() {
    return isLeaf;
  }

  public boolean hasParent() {
    return parent != null;
  }

  public boolean hasParent(int shortRun) {
    return parent != null && parent == shortRun;
  }
}
