package dev.earshot.phase;

import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.DigestMonitor;
import dev.earshot.toolkit.wire.ShortRun;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What quiet phases keep for one neighbour. */
final class NeighborState {
  final Link link;

  /** The short runs of the nodes that said they lost it, since it was last heard. */
  final Set<Integer> witnesses = new TreeSet<>();

  @Nullable PhaseHeader header;
  long heardAt;

  /** Whether it had the same neighbours as this node when its header came. */
  boolean hadSameNeighbors;

  /** A repair is under way from the first mismatch until the digests are seen to match. */
  final DigestMonitor digest = new DigestMonitor();

  int triesLeft;
  int triesMade;
  long nextTryAt;

  /** Spares each of its frames a visit to the set, which is nearly always empty. */
  private boolean isReportedLost;

  NeighborState(Link link) {
    this.link = link;
  }

  /** Adds those that said they lost it, up to the most neighbours that it can have had. */
  void addWitnesses(List<Integer> shortRuns) {
    if (witnesses.size() < Limits.NEIGHBORS) {
      witnesses.addAll(shortRuns);
      isReportedLost = true;
    }
  }

  void forgetWitnesses() {
    if (isReportedLost) {
      witnesses.clear();
      isReportedLost = false;
    }
  }

  /** Returns the sum of the short runs of its neighbours that are not among the witnesses. */
  int missingWitnesses() {
    int linkSum = header == null ? 0 : header.linkSum();
    return linkSum - witnesses.stream().mapToInt(Integer::intValue).sum();
  }

  int shortRun() {
    return ShortRun.of(link.run());
  }
}
