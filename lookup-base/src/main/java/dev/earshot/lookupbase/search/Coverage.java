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
 * link to a node that did not answer. Each subtree reports this after its last entry.
 *
 * <p>In the <em>checksum</em>, one end of each link adds the link's hash and the other subtracts
 * it. So the sum is 0 just when both ends of every link have answered. It also fails for a link
 * that only one end holds, which is common among moving nodes. A <em>roll call</em> does not: it
 * lists the nodes that answered, and their neighbours that have not.
 *
 * <pre>
 * coverage = flags (1 unproven, 2 partial, 4 roll call), checksum (4 bytes),
 *            [count, 4 bytes of each run that answered, count, 4 bytes of each that has not]
 * </pre>
 */
final class Coverage {
  private static final int UNPROVEN = 1;
  private static final int PARTIAL = 2;
  private static final int ROLL_CALL = 4;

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
    read.flags = Wire.getVarint(in, UNPROVEN | PARTIAL | ROLL_CALL);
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

  void addSubtree(Coverage other) {
    flags |= other.flags & (UNPROVEN | PARTIAL);
    checksum += other.checksum;
    if (has(ROLL_CALL)) {
      answered.addAll(other.answered);
      unanswered.addAll(other.unanswered);
      prune();
    }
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
    return checksumHolds() || (has(ROLL_CALL) && unanswered.isEmpty());
  }

  private void prune() {
    unanswered.removeAll(answered);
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
