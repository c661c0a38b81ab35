package dev.earshot.lookupbase.search;

import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Limits;
import dev.earshot.toolkit.wire.ShortRun;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * Shows whether the nodes that answered a search are all there are. They are if none of them has a
 * link to a node that did not answer.
 *
 * <p>In the <em>checksum</em>, one end of each link adds the link's hash and the other subtracts
 * it. So the sum is 0 just when both ends of every link have answered. Each subtree reports its sum
 * when it ends. That costs nothing, but fails for a link that only one end holds, and for a tree
 * that breaks while it waits for a neighbour. Both are common among moving nodes.
 *
 * <p>A <em>roll call</em> lists the nodes that answered, and their neighbours that have not. Each
 * node reports right behind its entries, so the asker need not wait for the tree to end.
 *
 * <pre>
 * coverage = flags (1 unproven, 2 partial, 4 roll call, 8 moving), checksum (4 bytes),
 *            [count, 4 bytes of each run that answered, count, 4 bytes of each that has not]
 * </pre>
 */
final class Coverage {
  private static final int UNPROVEN = 1;
  private static final int PARTIAL = 2;
  private static final int ROLL_CALL = 4;
  private static final int MOVING = 8;

  /** Two lists of this length fit a message. */
  private static final int MAX_LISTED = Limits.NODES * 3 / 2;

  private final Set<Integer> answered = new LinkedHashSet<>(2);
  private final Set<Integer> unanswered = new LinkedHashSet<>(2);
  private int flags;
  private int checksum;

  Coverage(boolean rollCall) {
    flags = rollCall ? ROLL_CALL : 0;
  }

  static Coverage read(ByteBuffer in) {
    Coverage read = new Coverage(false);
    read.flags = Wire.getVarint(in, UNPROVEN | PARTIAL | ROLL_CALL | MOVING);
    read.checksum = in.getInt();
    if (read.has(ROLL_CALL)) {
      readRuns(in, read.answered);
      readRuns(in, read.unanswered);
    }
    return read;
  }

  MessageWriter write(MessageWriter out) {
    out.varint(flags).int32(checksum);
    if (has(ROLL_CALL)) {
      writeRuns(out, answered);
      writeRuns(out, unanswered);
    }
    return out;
  }

  /**
   * Adds this node. A leaf has just its parent's neighbours, and leaves the listing to that one.
   */
  void addNode(long run, Collection<Long> neighbors, boolean isLeaf) {
    for (long other : neighbors) {
      int link = (int) Hashes.of(Math.min(run, other), Math.max(run, other));
      checksum += run < other ? link : -link;
      if (has(ROLL_CALL) && !isLeaf) {
        unanswered.add(ShortRun.of(other));
      }
    }
    if (has(ROLL_CALL)) {
      answered.add(ShortRun.of(run));
      prune();
    }
  }

  /** Adds what a subtree has reported. */
  void add(Coverage other) {
    flags |= other.flags & ~ROLL_CALL;
    checksum += other.checksum;
    if (has(ROLL_CALL)) {
      answered.addAll(other.answered);
      unanswered.addAll(other.unanswered);
      prune();
    }
  }

  /** Counts a node that has left the network as one that has answered. */
  void excuse(long run) {
    answered.add(ShortRun.of(run));
    prune();
  }

  /** Returns what this has and the other lacks, and adds it to the other. */
  Coverage newsTo(Coverage told) {
    Coverage news = new Coverage(false);
    news.flags = flags;
    news.checksum = checksum - told.checksum;
    answered.stream().filter(run -> !told.answered.contains(run)).forEach(news.answered::add);
    unanswered.stream().filter(run -> !told.unanswered.contains(run)).forEach(news.unanswered::add);
    told.add(news);
    return news;
  }

  /** Returns how many nodes a roll call has. */
  int size() {
    return answered.size();
  }

  void markMoving() {
    flags |= MOVING;
  }

  /** Tells whether some node has found that its neighbours move. */
  boolean isMoving() {
    return has(MOVING);
  }

  /** Notes a node that takes no part in the proof. */
  void markUnproven() {
    flags |= UNPROVEN;
  }

  /** Notes that some offers of a node that answered are missing. */
  void markPartial() {
    flags |= PARTIAL;
  }

  boolean isUnproven() {
    return has(UNPROVEN);
  }

  boolean isPartial() {
    return has(PARTIAL);
  }

  boolean checksumHolds() {
    return checksum == 0;
  }

  boolean leavesNobodyOut() {
    return has(ROLL_CALL) ? !answered.isEmpty() && unanswered.isEmpty() : checksumHolds();
  }

  /** Tells whether each of two roll calls has all that the other misses. */
  boolean completes(Coverage other) {
    return !other.answered.isEmpty()
        && answered.containsAll(other.unanswered)
        && other.answered.containsAll(unanswered);
  }

  private void prune() {
    unanswered.removeIf(answered::contains);
    if (answered.size() > MAX_LISTED || unanswered.size() > MAX_LISTED) {
      answered.clear();
      unanswered.clear();
      markPartial();
    }
  }

  private boolean has(int flag) {
    return (flags & flag) != 0;
  }

  private static void readRuns(ByteBuffer in, Set<Integer> runs) {
    for (int left = Wire.getVarint(in, MAX_LISTED); left > 0; left--) {
      runs.add(in.getInt());
    }
  }

  private static void writeRuns(MessageWriter out, Set<Integer> runs) {
    out.varint(runs.size());
    runs.forEach(out::int32);
  }
}
