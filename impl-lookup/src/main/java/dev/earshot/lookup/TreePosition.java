package dev.earshot.lookup;

import dev.earshot.spi.Link;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A node's place in a numbered tree. Its number is fixed for the round, and {@link TreeRepair}
 * changes its branches. A node that has come after the numbering is a guest, and holds no copies.
 */
public final class TreePosition {
  /**
   * A branch away from the root.
   *
   * @param member the node at its other end
   * @param behind that node and all below it
   */
  record Child(int member, Members behind) {}

  final Map<Link, Child> children = new LinkedHashMap<>();
  final Set<Integer> departed = new HashSet<>();

  /** Null at the root, and while the node looks for another. */
  @Nullable Link parent;

  /** With the run, its rank: above its parent's, or {@link TreeAdvert#MAX_COST} if detached. */
  int cost;

  private final Round round;
  private final int ring;
  private final int member;
  private final @Nullable Interval subtree;
  private final boolean mends;
  private final @Nullable Link firstParent;

  TreePosition(Round round, Interval subtree, boolean mends, @Nullable Link parent, int cost) {
    this.round = round;
    this.subtree = subtree;
    this.mends = mends;
    this.parent = parent;
    this.cost = cost;
    ring = subtree.ring();
    member = subtree.first();
    firstParent = parent;
  }

  /** Creates that of a guest, which has yet to find a parent. */
  TreePosition(Round round, int ring, int member) {
    this.round = round;
    this.ring = ring;
    this.member = member;
    subtree = null;
    mends = true;
    cost = TreeAdvert.MAX_COST;
    firstParent = null;
  }

  public Round round() {
    return round;
  }

  /** Returns how many nodes were numbered. */
  public int ring() {
    return ring;
  }

  /** Returns this node's number, which for a guest lies past the ring. */
  public int member() {
    return member;
  }

  /** Returns the numbers of this node and those that were below it then, or null for a guest. */
  public @Nullable Interval subtree() {
    return subtree;
  }

  /** Tells whether every node of the round knows the messages by which a tree is repaired. */
  public boolean mends() {
    return mends;
  }

  public boolean hasDeparted(int number) {
    return departed.contains(number);
  }

  public boolean isBranch(Link link) {
    return link.equals(parent) || children.containsKey(link);
  }

  /** Returns the next link on the way along the tree to one of these numbers. */
  public @Nullable Link towards(int[] numbers) {
    return children.entrySet().stream()
        .filter(child -> Arrays.stream(numbers).anyMatch(child.getValue().behind()::contains))
        .min(Comparator.comparingInt(child -> child.getValue().behind().size()))
        .map(Map.Entry::getKey)
        .orElse(parent);
  }

  /**
   * Returns the links of the tree behind which lies one of these numbers, or with null any number.
   *
   * @param toRoot whether the parent counts in any case
   */
  List<Link> branches(int @Nullable [] numbers, boolean toRoot) {
    List<Link> branches = new ArrayList<>();
    if (parent != null
        && (toRoot || numbers == null || !Arrays.stream(numbers).allMatch(this::isInSubtree))) {
      branches.add(parent);
    }
    children.forEach(
        (link, child) -> {
          if (numbers == null
              ? child.behind().hasAnyBelow(ring)
              : Arrays.stream(numbers).anyMatch(child.behind()::contains)) {
            branches.add(link);
          }
        });
    return branches;
  }

  List<Link> allBranches() {
    List<Link> branches = new ArrayList<>(children.keySet());
    if (parent != null) {
      branches.add(0, parent);
    }
    return branches;
  }

  /** Returns this node and all that are below it now. */
  Members members() {
    return Members.of(
        IntStream.concat(
            IntStream.of(member),
            children.values().stream().flatMapToInt(child -> child.behind().stream())));
  }

  boolean isRoot() {
    return member == 0;
  }

  boolean isAttached() {
    return parent != null || isRoot();
  }

  TreeAdvert advert(long run, boolean waiting, List<Integer> hints) {
    long parentRun = parent != null ? parent.run() : isRoot() ? run : 0;
    int size = subtree == null ? 0 : subtree.size();
    boolean orphan = firstParent != null && !firstParent.isUp();
    TreeAdvert.Mending mending =
        mends ? new TreeAdvert.Mending(subtree == null ? ring : 0, orphan) : null;
    return new TreeAdvert(waiting, round, cost, parentRun, size, subtree, hints, mending);
  }

  private boolean isInSubtree(int number) {
    return number == member
        || children.values().stream().anyMatch(child -> child.behind().contains(number));
  }
}
