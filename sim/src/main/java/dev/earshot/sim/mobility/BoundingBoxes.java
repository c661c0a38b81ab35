package dev.earshot.sim.mobility;

import java.util.Arrays;

/** A rectangle around each node, and a sweep from west to east that finds those near each other. */
public final class BoundingBoxes {
  public interface PairVisitor {
    void visit(int a, int b);
  }

  private static final class Box {
    final int node;
    double west = Double.POSITIVE_INFINITY;
    double east = Double.NEGATIVE_INFINITY;
    double south = Double.POSITIVE_INFINITY;
    double north = Double.NEGATIVE_INFINITY;

    Box(int node) {
      this.node = node;
    }
  }

  private final Box[] boxes;

  public BoundingBoxes(int nodes) {
    boxes = new Box[nodes];
    Arrays.setAll(boxes, Box::new);
  }

  /** Widens a node's box to hold the point. A node without any point is near nobody. */
  public void cover(int node, double x, double y) {
    Box box = boxes[node];
    box.west = Math.min(box.west, x);
    box.east = Math.max(box.east, x);
    box.south = Math.min(box.south, y);
    box.north = Math.max(box.north, y);
  }

  /** Visits each pair whose boxes are at most that far apart on both axes, lower node first. */
  public void forEachNear(double range, PairVisitor visitor) {
    Box[] sorted = boxes.clone();
    Arrays.sort(sorted, (a, b) -> Double.compare(a.west, b.west));
    for (int i = 0; i < sorted.length; i++) {
      Box a = sorted[i];
      for (int j = i + 1; j < sorted.length && sorted[j].west - a.east <= range; j++) {
        Box b = sorted[j];
        if (b.south - a.north <= range && a.south - b.north <= range) {
          visitor.visit(Math.min(a.node, b.node), Math.max(a.node, b.node));
        }
      }
    }
  }
}
