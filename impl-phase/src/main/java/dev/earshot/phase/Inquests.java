package dev.earshot.phase;

import dev.earshot.toolkit.wire.FrameWriter;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.filter.FilterShape;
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
 *   <li>Otherwise its cells get a notice, and so does a cell that only its run answers for. If that
 *       is outbid, it is in reach by a longer way.
 *   <li>Or the witnesses add up: every neighbour that it had has lost it, and is in touch with this
 *       node. Then it alone is gone, and the notice removes it.
 *   <li>With no such proof, the network may have split, and a new phase must show who is left.
 * </ol>
 *
 * <pre>
 * lost:  tag of the lost 4 | tags of the witnesses 4 each
 * vouch: tag of the lost 4
 * </pre>
 */
final class Inquests {
  private static final int VOUCH_TICKS = 2;
  private static final int REMEMBERED = 8;
  private static final int SPEAKS_FOR_ITSELF = Integer.MAX_VALUE;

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
  private final Deque<Peer> latest = new ArrayDeque<>();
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
    latest.addFirst(lost);
    if (latest.size() > REMEMBERED) {
      latest.removeLast();
    }
    if (inquest.saidGoodbye) {
      notice(inquest); // All witnesses heard it at once, so they speak at their first ticks.
    } else {
      tellWitnesses(inquest);
    }
    if (!tick.isSet()) {
      tick.within(pace.tick() / 2 + context.random().nextLong(pace.tick() / 2));
    }
  }

  /** Ends the inquest into a run that is known to be in reach. */
  void dismiss(int tag) {
    for (Inquest inquest : List.copyOf(open)) {
      if (inquest.lost.tag() == tag && !inquest.saidGoodbye) {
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
    int tag = body.getInt();
    List<Integer> witnesses = new ArrayList<>();
    while (body.hasRemaining()) {
      witnesses.add(body.getInt());
    }
    for (Peer peer : around.peers()) {
      if (peer.tag() == tag) {
        peer.addWitnesses(witnesses);
        if (samePhase && toVouchFor.add(tag) && !vouch.isSet()) {
          vouch.within(context.random().nextLong(pace.jitter(around.peers().size())));
        }
      }
    }
    for (Inquest inquest : open) {
      if (inquest.lost.tag() == tag) {
        inquest.lost.addWitnesses(witnesses);
        if (addsUp(inquest) && inquest.witnessesTold != SPEAKS_FOR_ITSELF) {
          // The whole list spares this node its own. A shorter one asks for it.
          inquest.witnessesTold = witnesses.size();
        }
      }
    }
  }

  void onVouch(ByteBuffer body, boolean samePhase) {
    int tag = body.getInt();
    if (samePhase) {
      toVouchFor.remove(tag);
      dismiss(tag);
    }
  }

  private void sendVouches() {
    for (Peer peer : around.peers()) {
      if (toVouchFor.contains(peer.tag()) && !peer.link.isInDoubt()) {
        around.send(around.frame(Neighborhood.VOUCH).int32(peer.tag()));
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
    if (++inquest.ticks > VOUCH_TICKS) {
      standIn(inquest);
    }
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
    if (inquest.overtaken || (cellsAreUnique && outbid)) {
      close(inquest);
    } else if (inquest.ticks >= inquest.deadline) {
      if (cellsAreUnique && alone) {
        close(inquest);
      } else {
        open.remove(inquest);
        awaitingPhase.add(inquest.lost);
        verdicts.needPhase();
      }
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
    int room = (context.maxFrame() - Neighborhood.BODY_AT - Integer.BYTES) / Integer.BYTES;
    Set<Integer> told = all.size() <= room ? all : Set.of(around.ownTag());
    inquest.witnessesTold = all.size() <= room ? all.size() : SPEAKS_FOR_ITSELF;
    if (!around.peers().isEmpty()) {
      FrameWriter frame = around.frame(Neighborhood.LOST).int32(inquest.lost.tag());
told.forEach(frame::int32);
      around.send(frame);
    }
  }

  private static boolean addsUp(Inquest inquest) {
    return inquest.lost.header != null && inquest.lost.missingWitnesses() == 0;
  }

  /**
   * Speaks for a single missing witness, if this node answers for it anyway: a neighbour, whose
   * loss would get an inquest of its own, or one that it has lost and that stays noticed. So two
   * crashes side by side need no phase.
   */
  private void standIn(Inquest inquest) {
    int missing = inquest.lost.missingWitnesses();
    if (Stream.concat(around.peers().stream(), latest.stream().filter(this::isNoticed))
        .anyMatch(peer -> peer.tag() == missing)) {
      inquest.lost.witnesses.add(missing);
    }
  }

  private boolean isNoticed(Peer lost) {
    return Ledger.isNotice(ledger.versionOf(ledger.shape().cell(lost.link.nameTokens()[0], 0)));
  }

  private int runCell(Inquest inquest) {
    return ledger.shape().cell(inquest.lost.link.runToken(), 0);
  }
}
