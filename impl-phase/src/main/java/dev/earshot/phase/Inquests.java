package dev.earshot.phase;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.Alarm;
import dev.earshot.toolkit.FilterShape;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Finds out what a lost link means, by the cheapest proof that nobody else was cut off.
 *
 * <ol>
 *   <li>A neighbour vouches that it still has a link to the lost one. Nothing has changed.
 *   <li>Otherwise its cells get a notice, and so does a cell that only its run answers for. If that
 *       is outbid, it is in reach by a longer way.
 *   <li>Or the witnesses add up: every neighbour that it had has lost it, and is in touch with this
 *       node. Then it alone is gone, and the notice removes it.
 *   <li>With no such proof, the network may have split, and a new phase must show who is left.
 * </ol>
 *
 * <pre>
 * lost:  low half of the run 4 | tags of the witnesses 2 each
 * vouch: low half of the run 4
 * </pre>
 */
final class Inquests {
  private static final int VOUCH_TICKS = 2;

  /** What an inquest may have the protocol do. */
  interface Verdicts {
    /** Puts a notice on the cells. */
    void notice(int[] cells, boolean goodbye);

    void needPhase();

    int noticeTicks();
  }

  private static final class Inquest {
    final Peer lost;
    final boolean saidGoodbye;
    int ticks;
    int deadline = Integer.MAX_VALUE;
    boolean noticed;
    int runNotice = Ledger.MAX_VERSION;
    int witnessesTold;

    /** Whether a phase has begun since the loss, which answers the question for free. */
    boolean overtaken;

    Inquest(Peer lost, boolean saidGoodbye) {
      this.lost = lost;
      this.saidGoodbye = saidGoodbye;
    }
  }

  private final Context context;
  private final Pace pace;
  private final Ledger ledger;
  private final Neighborhood around;
  private final Verdicts verdicts;

  /** In a small filter nodes share cells, so a notice would hit others and prove nothing. */
  private final boolean cellsAreUnique;

  private final List<Inquest> open = new ArrayList<>();
  private final List<Peer> awaitingPhase = new ArrayList<>();
  private final Set<Integer> toVouchFor = new LinkedHashSet<>();
  private final Alarm tick;
  private final Alarm vouch;

  Inquests(Context context, Pace pace, Ledger ledger, Neighborhood around, Verdicts verdicts) {
    this.context = context;
    this.pace = pace;
    this.ledger = ledger;
    this.around = around;
    this.verdicts = verdicts;
    this.cellsAreUnique = ledger.shape().equals(FilterShape.SPARSE);
    this.tick = new Alarm(context, this::tick);
    this.vouch = new Alarm(context, this::sendVouches);
  }

  void begin(Peer lost, Link.End end) {
    Inquest inquest = new Inquest(lost, end == Link.End.GOODBYE);
    lost.witnesses.add(around.ownTag());
    open.add(inquest);
    tellWitnesses(inquest);
    if (inquest.saidGoodbye) {
      notice(inquest);
    }
    if (!tick.isSet()) {
      tick.within(pace.tick() / 2 + context.random().nextLong(pace.tick() / 2));
    }
  }

  /** Ends the inquest into a run that is known to be in reach. */
  void dismiss(int shortRun) {
    for (Inquest inquest : List.copyOf(open)) {
      if (shortRun(inquest.lost) == shortRun && !inquest.saidGoodbye) {
        close(inquest);
      }
    }
  }

  void onPhase() {
    open.forEach(inquest -> inquest.overtaken = true);
    awaitingPhase.forEach(around::settle);
    awaitingPhase.clear();
  }

  void onLost(ByteBuffer body, boolean samePhase) {
    int shortRun = body.getInt();
    List<Integer> witnesses = new ArrayList<>();
    while (body.hasRemaining()) {
      witnesses.add((int) body.getChar());
    }
    for (Peer peer : around.peers()) {
      if (shortRun(peer) == shortRun) {
        peer.witnesses.addAll(witnesses);
        if (samePhase && toVouchFor.add(shortRun) && !vouch.isSet()) {
          vouch.within(context.random().nextLong(pace.jitter(around.peers().size())));
        }
      }
    }
    for (Inquest inquest : open) {
      if (shortRun(inquest.lost) == shortRun) {
        inquest.lost.witnesses.addAll(witnesses);
        boolean toldForUs = witnesses.size() == inquest.lost.witnesses.size() && addsUp(inquest);
        inquest.witnessesTold = toldForUs ? witnesses.size() : inquest.witnessesTold;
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

  private void sendVouches() {
    for (Peer peer : around.peers()) {
      if (toVouchFor.contains(shortRun(peer)) && !peer.link.isInDoubt()) {
        around.send(around.frame(Neighborhood.VOUCH, Integer.BYTES).putInt(shortRun(peer)));
      }
    }
    toVouchFor.clear();
  }

  private void tick() {
    for (Inquest inquest : List.copyOf(open)) {
      step(inquest);
    }
    if (!open.isEmpty()) {
      tick.within(pace.tick());
    }
  }

  private void step(Inquest inquest) {
    inquest.ticks++;
    boolean alone = addsUp(inquest);
    // Repeats come at ticks 1, 2, 4 and so on, in case the question or its answer was lost.
    if (inquest.witnessesTold < inquest.lost.witnesses.size()
        || (!alone && Integer.bitCount(inquest.ticks) == 1)) {
      tellWitnesses(inquest);
    }
    if (!inquest.noticed && (alone || inquest.ticks >= VOUCH_TICKS)) {
      notice(inquest);
    }
    if (!inquest.noticed) {
      return;
    }
    boolean outbid = ledger.versionOf(runCell(inquest)) > inquest.runNotice;
    if (inquest.overtaken || (cellsAreUnique && (alone || outbid))) {
      close(inquest);
    } else if (inquest.ticks >= inquest.deadline) {
      open.remove(inquest);
      awaitingPhase.add(inquest.lost);
      verdicts.needPhase();
    }
  }

  private void notice(Inquest inquest) {
    inquest.noticed = true;
    inquest.deadline = inquest.ticks + (cellsAreUnique ? verdicts.noticeTicks() : 0);
    if (!cellsAreUnique) {
      return;
    }
    Link link = inquest.lost.link;
    int runCell = runCell(inquest);
    boolean mayBeAlive = !inquest.saidGoodbye && !addsUp(inquest);
    if (mayBeAlive || ledger.versionOf(runCell) >= 0) {
      verdicts.notice(new int[] {runCell}, inquest.saidGoodbye);
      inquest.runNotice = ledger.versionOf(runCell);
    }
    if (around.peers().stream().noneMatch(peer -> isSuccessor(peer.link, link))) {
      verdicts.notice(ledger.shape().cellsOf(link.nameTokens()), inquest.saidGoodbye);
    }
  }

  private static boolean isSuccessor(Link link, Link lost) {
    return !link.isInDoubt() && Arrays.equals(link.nameTokens(), lost.nameTokens());
  }

  private void close(Inquest inquest) {
    open.remove(inquest);
    around.settle(inquest.lost);
  }

  /** Among more witnesses than a frame holds, each speaks for itself alone. */
  private void tellWitnesses(Inquest inquest) {
    Set<Integer> all = inquest.lost.witnesses;
    int room = (context.maxFrame() - Neighborhood.BODY_AT - Integer.BYTES) / Character.BYTES;
    Set<Integer> told = all.size() <= room ? all : Set.of(around.ownTag());
    inquest.witnessesTold = all.size() <= room ? all.size() : Integer.MAX_VALUE;
    if (!around.peers().isEmpty()) {
      ByteBuffer frame =
          around.frame(Neighborhood.LOST, Integer.BYTES + Character.BYTES * told.size());
      frame.putInt(shortRun(inquest.lost));
      told.forEach(tag -> frame.putChar((char) tag.intValue()));
      around.send(frame);
    }
  }

  private static boolean addsUp(Inquest inquest) {
    Header last = inquest.lost.header;
    int sum = inquest.lost.witnesses.stream().mapToInt(Integer::intValue).sum();
    return last != null && (char) sum == last.linkSum();
  }

  private int runCell(Inquest inquest) {
    return ledger.shape().cell(inquest.lost.link.runToken(), 0);
  }

  private static int shortRun(Peer peer) {
    return (int) peer.link.run();
  }
}
