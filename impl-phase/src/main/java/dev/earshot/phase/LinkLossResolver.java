package dev.earshot.phase;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.filter.FilterShape;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.FrameWriter;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Finds out what a lost link means, by the cheapest proof that nobody else was cut off.
 *
 * <ol>
 *   <li>A neighbour vouches that it still has a link to the lost one. Nothing has changed.
 *   <li>Otherwise its cells get a suspicion, and so does a cell that only its run answers for. If
 *       that is refuted, it is in reach by a longer way.
 *   <li>Or all witnesses are heard: every neighbour that it had has lost it, and is in touch with
 *       this node. That is known at once if it had the same neighbours as this node. Then it alone
 *       is gone, and the suspicion removes it.
 *   <li>With no such proof, the network may have split, and a new phase must show who is left.
 * </ol>
 *
 * <pre>
 * lost:  short run of the lost 4 | short runs of the witnesses 4 each
 * vouch: short run of the lost 4
 * </pre>
 */
final class LinkLossResolver {
  private static final int VOUCH_TICKS = 2;
  private static final int MAX_RECENT_LOSSES = 8;

  /** With this many reports of a loss heard, whoever could vouch has been asked. */
  private static final int ENOUGH_REPORTS = 2;

  /** What a check may have the protocol do. */
  interface Actions {
    /** Puts a suspicion on the cells. */
    void suspect(int[] cells, boolean goodbye);

    void needPhase();

    int suspicionTicks();
  }

  private static final class LinkLoss {
    final NeighborState lost;
    final boolean saidGoodbye;
    int ticks;
    int deadline = Integer.MAX_VALUE;
    boolean suspected;
    int suspectedVersion = CellVersions.MAX_VERSION;
    int witnessesTold;

    /** Whether the lost node had the same neighbours as this one, so that no witness is needed. */
    boolean sameNeighbors;

    /** Whether a neighbour that does need the witnesses has reported the loss. */
    boolean witnessesWanted;

    int reportsHeard;
    boolean reportDue;

    /** Whether a phase has begun since the loss, which answers the question for free. */
    boolean overtaken;

    LinkLoss(NeighborState lost, boolean saidGoodbye) {
      this.lost = lost;
      this.saidGoodbye = saidGoodbye;
    }
  }

  private final Context context;
  private final PhaseTiming timing;
  private final CellVersions versions;
  private final NeighborTable neighbors;
  private final Actions actions;

  /** In a small filter nodes share cells, so a suspicion would hit others and prove nothing. */
  private final boolean cellsAreUnique;

  private final List<LinkLoss> open = new ArrayList<>();
  private final List<NeighborState> awaitingPhase = new ArrayList<>();
  private final Deque<NeighborState> recentLosses = new ArrayDeque<>();
  private final Set<Integer> toVouchFor = new LinkedHashSet<>();
  private final Alarm tick;
  private final SendAlarm sendTimer;

  LinkLossResolver(
      Context context,
      PhaseTiming timing,
      CellVersions versions,
      NeighborTable neighbors,
      Actions actions) {
    this.context = context;
    this.timing = timing;
    this.versions = versions;
    this.neighbors = neighbors;
    this.actions = actions;
    this.cellsAreUnique = versions.shape().equals(FilterShape.SPARSE);
    this.tick = new Alarm(context, this::tick);
    this.sendTimer = new SendAlarm(context, Priority.CONTROL, this::sendDue);
  }

  void begin(NeighborState lost, Link.End end) {
    LinkLoss loss = new LinkLoss(lost, end == Link.End.GOODBYE);
    loss.sameNeighbors = neighbors.hasSameNeighbors(lost) || lost.hadSameNeighbors;
    lost.witnesses.add(neighbors.ownShortRun());
    open.add(loss);
    recentLosses.addFirst(lost);
    if (recentLosses.size() > MAX_RECENT_LOSSES) {
      recentLosses.removeLast();
    }
    if (loss.saidGoodbye) {
      suspect(loss); // All witnesses heard the goodbye at once, so each waits for its first tick.
    } else {
      report(loss, loss.sameNeighbors ? jitterNanos() : 0);
    }
    if (!tick.isSet()) {
      tick.within(timing.tickNanos() / 2 + context.random().nextLong(timing.tickNanos() / 2));
    }
  }

  /** Ends the check of a run that is known to be in reach. */
  void dismiss(int shortRun) {
    for (LinkLoss loss : List.copyOf(open)) {
      if (loss.lost.shortRun() == shortRun && !loss.saidGoodbye) {
        closeAsInReach(loss);
      }
    }
  }

  void onPhase() {
    open.forEach(loss -> loss.overtaken = true);
    awaitingPhase.forEach(neighbors::settle);
    awaitingPhase.clear();
  }

  void onLost(NeighborState from, ByteBuffer body, boolean samePhase) {
    int shortRun = body.getInt();
    List<Integer> witnesses = new ArrayList<>();
    while (body.hasRemaining()) {
      witnesses.add(body.getInt());
    }
    for (NeighborState peer : neighbors.peers()) {
      if (peer.shortRun() == shortRun) {
        peer.addWitnesses(witnesses);
        if (samePhase && toVouchFor.add(shortRun) && !sendTimer.isSet()) {
          sendTimer.within(jitterNanos());
        }
      }
    }
    for (LinkLoss loss : open) {
      if (loss.lost.shortRun() == shortRun) {
        loss.lost.addWitnesses(witnesses);
        loss.reportsHeard++;
        if (loss.sameNeighbors) {
          onReportInSameRoom(loss, from, witnesses.size());
        } else if (hasAllWitnesses(loss)) {
          // After a whole list this node need not send its own; after a shorter one it does.
          loss.witnessesTold = witnesses.size();
          loss.reportDue &= loss.witnessesTold < loss.lost.witnesses.size();
        }
      }
    }
  }

  void onVouch(ByteBuffer body, boolean samePhase) {
    int shortRun = body.getInt();
    if (samePhase) {
      toVouchFor.remove(shortRun);
      dismiss(shortRun);
    }
  }

  /** One node of the room tells the witnesses to a neighbour that cannot work them out. */
  private void onReportInSameRoom(LinkLoss loss, NeighborState from, int witnesses) {
    boolean worksThemOut =
        from.link.revision() > 0 && (from.hadSameNeighbors || neighbors.hasSameNeighbors(from));
    if (loss.lost.missingWitnesses() == 0 && witnesses == loss.lost.witnesses.size()) {
      loss.witnessesWanted = loss.reportDue = false;
    } else if (!worksThemOut && !loss.witnessesWanted) {
      loss.witnessesWanted = true;
      report(loss, jitterNanos());
    } else if (loss.reportsHeard >= ENOUGH_REPORTS && !loss.witnessesWanted) {
      loss.reportDue = false;
    }
  }

  private void report(LinkLoss loss, long delayNanos) {
    loss.reportDue = true;
    if (delayNanos == 0 || !sendTimer.isSet()) {
      sendTimer.within(delayNanos);
    }
  }

  private long jitterNanos() {
    return context.random().nextLong(timing.jitterNanos(neighbors.peers().size()));
  }

  private void sendDue() {
    for (LinkLoss loss : open) {
      if (loss.reportDue) {
        loss.reportDue = false;
        tellWitnesses(loss);
      }
    }
    for (NeighborState peer : neighbors.peers()) {
      if (toVouchFor.contains(peer.shortRun()) && !peer.link.isInDoubt()) {
        neighbors.send(neighbors.frame(NeighborTable.VOUCH).int32(peer.shortRun()));
      }
    }
    toVouchFor.clear();
  }

  private void tick() {
    for (LinkLoss loss : List.copyOf(open)) {
      step(loss);
    }
    if (!open.isEmpty()) {
      tick.within(timing.tickNanos());
    }
  }

  private void step(LinkLoss loss) {
    if (loss.reportDue && !loss.suspected && loss.reportsHeard == 0) {
      return; // The wait for answers begins when the question has left.
    }
    if (++loss.ticks > VOUCH_TICKS) {
      addMissingWitness(loss);
    }
    boolean alone = hasAllWitnesses(loss);
    // Repeats come at ticks 1, 2, 4 and so on, in case the question or its answer was lost.
    if (!loss.sameNeighbors
        && (loss.witnessesTold < loss.lost.witnesses.size()
            || (!alone && Integer.bitCount(loss.ticks) == 1))) {
      report(loss, 0);
    }
    boolean othersLostIt =
        alone && (!loss.sameNeighbors || loss.reportsHeard > 0 || neighbors.peers().isEmpty());
    if (!loss.suspected && (othersLostIt || loss.ticks >= VOUCH_TICKS)) {
      suspect(loss);
    }
    if (!loss.suspected) {
      return;
    }
    boolean refuted = versions.versionOf(runCell(loss)) > loss.suspectedVersion;
    if (loss.overtaken || (cellsAreUnique && refuted)) {
      closeAsInReach(loss);
    } else if (loss.ticks >= loss.deadline) {
      if (cellsAreUnique && alone) {
        close(loss);
      } else {
        open.remove(loss);
        awaitingPhase.add(loss.lost);
        actions.needPhase();
      }
    }
  }

  private void suspect(LinkLoss loss) {
    loss.suspected = true;
    loss.deadline = loss.ticks + (cellsAreUnique ? actions.suspicionTicks() : 0);
    if (!cellsAreUnique) {
      return;
    }
    Link link = loss.lost.link;
    int runCell = runCell(loss);
    boolean mayBeAlive = !loss.saidGoodbye && !hasAllWitnesses(loss);
    if (mayBeAlive || versions.versionOf(runCell) >= 0) {
      actions.suspect(new int[] {runCell}, loss.saidGoodbye);
      loss.suspectedVersion = versions.versionOf(runCell);
    }
    if (neighbors.peers().stream().noneMatch(peer -> isSuccessor(peer.link, link))) {
      actions.suspect(versions.shape().cellsOf(link.nameTokens()), loss.saidGoodbye);
    }
  }

  private static boolean isSuccessor(Link link, Link lost) {
    return !link.isInDoubt() && Arrays.equals(link.nameTokens(), lost.nameTokens());
  }

  /** A neighbour may now be the only way to that node, and so no longer has the same neighbours. */
  private void closeAsInReach(LinkLoss loss) {
    close(loss);
    neighbors.peers().forEach(peer -> peer.hadSameNeighbors = false);
  }

  private void close(LinkLoss loss) {
    open.remove(loss);
    neighbors.settle(loss.lost);
  }

  /**
   * Names the known witnesses. In a room, and where they outgrow a frame, it names only itself
   * unless asked.
   */
  private void tellWitnesses(LinkLoss loss) {
    Set<Integer> known = loss.lost.witnesses;
    if (loss.witnessesWanted) {
      loss.witnessesWanted = false;
      known.addAll(neighbors.inLinkSum());
      known.remove(loss.lost.shortRun());
    } else if (loss.sameNeighbors) {
      known = Set.of(neighbors.ownShortRun());
    }
    loss.witnessesTold = known.size();
    int room = (context.maxFrame() - NeighborTable.BODY_AT - Integer.BYTES) / Integer.BYTES;
    List<Integer> told =
        known.size() <= room || loss.sameNeighbors
            ? List.copyOf(known)
            : List.of(neighbors.ownShortRun());
    for (int from = 0; from < told.size() && !neighbors.peers().isEmpty(); from += room) {
      FrameWriter frame = neighbors.frame(NeighborTable.LOST).int32(loss.lost.shortRun());
      told.subList(from, Math.min(told.size(), from + room)).forEach(frame::int32);
      neighbors.send(frame);
    }
    if (told.size() < known.size()) {
      loss.witnessesTold = Integer.MAX_VALUE;
    }
  }

  private static boolean hasAllWitnesses(LinkLoss loss) {
    return loss.sameNeighbors || (loss.lost.header != null && loss.lost.missingWitnesses() == 0);
  }

  /**
   * Counts a single missing witness as heard if this node would deal with its loss anyway. That is
   * a neighbour, whose loss would get a check of its own, or one that it has lost and that stays
   * suspected. So two crashes side by side need no phase.
   */
  private void addMissingWitness(LinkLoss loss) {
    int missing = loss.lost.missingWitnesses();
    if (Stream.concat(neighbors.peers().stream(), recentLosses.stream().filter(this::isSuspected))
        .anyMatch(peer -> peer.shortRun() == missing)) {
      loss.lost.witnesses.add(missing);
    }
  }

  private boolean isSuspected(NeighborState lost) {
    return CellVersions.isSuspected(
        versions.versionOf(versions.shape().cell(lost.link.nameTokens()[0], 0)));
  }

  private int runCell(LinkLoss loss) {
    return versions.shape().cell(loss.lost.link.runToken(), 0);
  }
}
