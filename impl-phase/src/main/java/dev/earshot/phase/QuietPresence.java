package dev.earshot.phase;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.PresenceProtocol;
import dev.earshot.toolkit.filter.CellBatch;
import dev.earshot.toolkit.filter.CellFrames;
import dev.earshot.toolkit.filter.FilterShape;
import dev.earshot.toolkit.mesh.Crowd;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.ShortRun;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * Quiet phases: presence that sends only a digest while nothing changes.
 *
 * <p>Every node keeps {@link CellVersions}, which {@link CellSync} keeps equal among neighbours. A
 * lost link goes to the {@link LinkLossResolver}. Only when that cannot rule a partition out does a
 * phase begin, in which every node announces itself anew and the rest are dropped.
 */
final class QuietPresence implements PresenceProtocol, LinkLossResolver.Actions {
  /** A phase clears the suspicions away once they are this many, and a fifth of the cell table. */
  private static final int SUSPICIONS_THAT_START_A_PHASE = 256;

  /** A phase resets the versions well before any reaches its maximum. */
  private static final int VERSION_THAT_STARTS_A_PHASE = CellVersions.MAX_VERSION * 3 / 4;

  private final Context context;
  private final PhaseTiming timing;
  private final PhaseNumber phase;
  private final CellVersions versions;
  private final NeighborTable neighbors;
  private final CellSync sync;
  private final LinkLossResolver losses;
  private final Alarm tick;
  private int[] own = {};
  private int runCell;
  private boolean changed;
  private boolean needsPhase;
  private long phaseBegan;
  private int ticksSinceHeldReturned;

  QuietPresence(Context context, FilterShape shape) {
    this.context = context;
    timing = PhaseTiming.of(context);
    phase = new PhaseNumber(context);
    versions = new CellVersions(shape, this::onChange);
    neighbors = new NeighborTable(context, phase, versions);
    sync = new CellSync(context, timing, versions, neighbors);
    losses = new LinkLossResolver(context, timing, versions, neighbors, this);
    tick = new Alarm(context, this::tick);
    phaseBegan = context.nanos();
  }

  @Override
  public String shape() {
    return "mode=quiet, " + versions.shape();
  }

  @Override
  public void announce(long[] tokens, long runToken) {
    own = versions.shape().cellsOf(tokens);
    runCell = versions.shape().cell(runToken, 0);
    merge(CellFrames.zeros(own));
  }

  @Override
  public View view() {
    return versions.view();
  }

  @Override
  public boolean isSettled() {
    return neighbors.peers().isEmpty()
        || (sync.isStable() && neighbors.peers().stream().anyMatch(neighbors::agrees));
  }

  @Override
  public void writeBeacon(ByteBuffer out) {
    out.put(neighbors.header().write(new FrameWriter()).toBuffer());
  }

  @Override
  public void onBeaconInterval() {
    if (context.nanos() - phaseBegan > timing.maxPhaseNanos()) {
      needPhase();
    }
  }

  @Override
  public void onBeacon(Link from, ByteBuffer part) {
    NeighborState peer = neighbors.peer(from);
    hear(peer, PhaseHeader.read(part));
    sync.onHeader(peer, true);
  }

  @Override
  public void onFrame(Link from, ByteBuffer frame) {
    NeighborState peer = neighbors.peer(from);
    int type = Wire.getByte(frame);
    PhaseHeader header = PhaseHeader.read(frame);
    switch (type) {
      case NeighborTable.UPDATE -> onUpdate(peer, header, frame);
      case NeighborTable.SKETCH -> sync.onSketch(peer, frame, hear(peer, header));
      case NeighborTable.LOST -> losses.onLost(peer, frame, hear(peer, header));
      case NeighborTable.VOUCH -> losses.onVouch(frame, hear(peer, header));
      default -> Wire.require(false, "unknown kind of frame");
    }
    sync.onHeader(peer, false);
  }

  @Override
  public void onLinkUp(Link link) {
    sync.greet(neighbors.add(link), own);
    losses.dismiss(ShortRun.of(link.run()));
    // The link proves its presence. A newcomer could say so only once it has learned the phase.
    int known = versions.size();
    merge(CellFrames.zeros(versions.shape().cellsOf(link.nameTokens())));
    if (versions.size() > known && !Crowd.isCrowded(context)) {
      sync.updateAtOnce();
    }
  }

  @Override
  public void onLinkDown(Link link, Link.End end) {
    phase.forget(link);
    losses.begin(neighbors.remove(link), end);
  }

  @Override
  public void suspect(int[] cells, boolean goodbye) {
    byte[] values = new byte[cells.length];
    for (int i = 0; i < cells.length; i++) {
      values[i] = (byte) CellVersions.value(Math.max(0, versions.versionOf(cells[i])) | 1, goodbye);
    }
    merge(new CellBatch(cells, values));
  }

  @Override
  public void needPhase() {
    needsPhase = true;
    tickIfNeeded();
  }

  @Override
  public int suspicionTicks() {
    return timing.suspicionTicks(versions.size(), neighbors.worstLoss());
  }

  private void onUpdate(NeighborState peer, PhaseHeader header, ByteBuffer body) {
    boolean polled = sync.readPolled(body);
    CellBatch cells = CellBatch.read(body, versions.shape(), CellVersions.MAX_VALUE);
    if (hear(peer, header) && cells.size() > 0) {
      sync.onCopies(cells);
      merge(cells);
    }
    if (polled) {
      sync.answerSoon();
    }
  }

  /** Takes a neighbour's header, and tells whether the two are now in the same phase. */
  private boolean hear(NeighborState peer, PhaseHeader header) {
    peer.header = header;
    peer.heardAt = context.nanos();
    peer.hadSameNeighbors = neighbors.hasSameNeighbors(peer);
    peer.forgetWitnesses();
    if (phase.follow(peer.link, header.phase())) {
      beginPhase();
    }
    return header.phase() == phase.value();
  }

  private void onChange(int cell) {
    changed = true;
    sync.onChange(cell);
  }

  private void merge(CellBatch cells) {
    int heldBefore = versions.held();
    if (!versions.merge(cells, this::suspicionTicks, sync::resend)) {
      CellFrames.warnFull(context);
      needsPhase = true;
    }
    if (!changed) {
      return;
    }
    for (int cell : own) {
      refute(cell);
    }
    refute(runCell);
    changed = false;
    if (versions.held() < heldBefore) {
      ticksSinceHeldReturned = 0;
    }
    needsPhase |=
        versions.suspected() > Math.max(SUSPICIONS_THAT_START_A_PHASE, versions.size() / 5);
    needsPhase |= versions.highestVersion() > VERSION_THAT_STARTS_A_PHASE;
    sync.afterChanges();
    context.viewChanged();
    tickIfNeeded();
  }

  private void refute(int cell) {
    int version = versions.versionOf(cell);
    if (CellVersions.isSuspected(version) && version < CellVersions.MAX_VERSION) {
      byte[] refutation = {(byte) CellVersions.value(version + 1, false)};
      versions.merge(
          new CellBatch(new int[] {cell}, refutation), this::suspicionTicks, sync::resend);
    }
  }

  private void tickIfNeeded() {
    if (!tick.isSet() && (needsPhase || versions.held() > 0 || versions.hasFreshSuspicions())) {
      tick.within(timing.tickNanos());
    }
  }

  private void tick() {
    if (versions.tick()) {
      context.viewChanged();
    }
    if (versions.held() > 0
        && ++ticksSinceHeldReturned > timing.filledTicks(versions.size(), neighbors.worstLoss())) {
      versions.release();
      context.viewChanged();
    }
    if (needsPhase && versions.held() == 0 && phaseHasRunItsCourse()) {
      phase.advance();
      beginPhase();
    }
    tickIfNeeded();
  }

  private boolean phaseHasRunItsCourse() {
    return context.nanos() - phaseBegan >= timing.minPhaseNanos(versions.size());
  }

  private void beginPhase() {
    versions.beginPhase(phaseHasRunItsCourse());
    phaseBegan = context.nanos();
    needsPhase = false;
    ticksSinceHeldReturned = 0;
    losses.onPhase();
    merge(CellFrames.zeros(own));
    // A sleeper cannot announce itself anew.
    neighbors.peers().stream()
        .filter(peer -> peer.link.isAsleep())
        .forEach(peer -> merge(CellFrames.zeros(versions.shape().cellsOf(peer.link.nameTokens()))));
  }
}
