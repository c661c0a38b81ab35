package dev.earshot.lookup;

import dev.earshot.spi.Link;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A node's place in a numbered tree. It is fixed for the round.
 *
 * @param round in which it holds
 * @param subtree the node's own number, followed by those of all nodes below it
 * @param parent null at the root
 * @param children with their subtrees, in the order of the ring
 */
public record TreePosition(
    Round round, Interval subtree, @Nullable Link parent, Map<Link, Interval> children) {
  public boolean isBranch(Link link) {
    return link.equals(parent) || children.containsKey(link);
  }

  /** Returns the links of the tree behind which lie numbers of interest. */
  public List<Link> branches(Predicate<Interval> wanted) {
    List<Link> branches = new ArrayList<>();
    if (parent != null && wanted.test(subtree.complement())) {
      branches.add(parent);
    }
    children.forEach(
        (child, behind) -> {
          if (wanted.test(behind)) {
            branches.add(child);
          }
        });
    return branches;
  }
}
