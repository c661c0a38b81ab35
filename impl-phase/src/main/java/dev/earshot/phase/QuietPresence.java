package dev.earshot.phase;

import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.ShortRun;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.PresenceProtocol;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.filter.CellBatch;
import dev.earshot.toolkit.filter.CellFrames;
import dev.earshot.toolkit.filter.FilterShape;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * Quiet phases: presence that sends only a digest while nothing changes.
 *
 * <p>Every node keeps a {@link Ledger} of cells, which the {@link Exchange} keeps equal among
 * neighbours. A lost link goes to the {@link Inquests}. Only when they cannot rule a partition out
 * does a phase begin, in which every node announces itself anew and the rest are dropped.
 */
final class QuietPresence implements PresenceProtocol, Inquests.Verdicts {
  /** A phase clears the notices away once they are this many, and a fifth of the ledger. */
  private static final int MANY_NOTICES = 256;

  /** A phase resets the versions well before a node runs out of bids. */
  private static final int HIGH_VERSION = Ledger.MAX_VERSION * 3 / 4;

  private final Context context;
  private final Pace pace;
  private final PhaseNumber phase;
  private final Ledger ledger;
  private final Neighborhood around;
  private final Exchange exchange;
  private final Inquests inquests;
  private final Alarm tick;
  private int[] own = {};
  private int runCell;
  private boolean changed;
  private boolean needsPhase;
  private long phaseBegan;
  private int ticksSinceHeldReturned;

  QuietPresence(Context context, FilterShape shape) {
    this.context = context;
    pace = Pace.of(context.beaconInterval());
    phase = new PhaseNumber(context);
    ledger = new Ledger(shape, this::onChange);
    around = new Neighborhood(context, phase, ledger);
    exchange = new Exchange(context, pace, ledger, around);
    inquests = new Inquests(context, pace, ledger, around, this);
    tick = new Alarm(context, this::tick);
    phaseBegan = context.nanos();
  }

  @Override
  public String shape() {
    return "mode=quiet, " + ledger.shape();
  }

  @Override
  public void announce(long[] tokens, long runToken) {
    own = ledger.shape().cellsOf(tokens);
    runCell = ledger.shape().cell(runToken, 0);
    merge(CellFrames.zeros(own));
  }

  @Override
  public View view() {
    return ledger.view();
  }

  @Override
  public boolean isSettled() {
    return around.peers().isEmpty()
        || (exchange.isCalm() && around.peers().stream().anyMatch(around::agrees));
  }

  @Override
  public void writeBeacon(ByteBuffer out) {
    out.put(around.header().write(new FrameWriter()).toBuffer());
  }

  @Override
  public void onBeaconInterval() {
    if (context.nanos() - phaseBegan > pace.backstop()) {
      needPhase();
    }
  }

  @Override
  public void onBeacon(Link from, ByteBuffer part) {
    Peer peer = around.peer(from);
    hear(peer, Header.read(part));
    exchange.onHeader(peer, true);
  }

  @Override
  public void onFrame(Link from, ByteBuffer frame) {
    Peer peer = around.peer(from);
    int type = Wire.getByte(frame);
    Header header = Header.read(frame);
    switch (type) {
      case Neighborhood.UPDATE -> onUpdate(peer, header, frame);
      case Neighborhood.SKETCH -> exchange.onSketch(frame, hear(peer, header));
      case Neighborhood.LOST -> inquests.onLost(frame, hear(peer, header));
      case Neighborhood.VOUCH -> inquests.onVouch(frame, hear(peer, header));
      default -> Wire.require(false, "unknown kind of frame");
    }
    exchange.onHeader(peer, false);
  }

  @Override
  public void onLinkUp(Link link) {
    exchange.greet(around.add(link));
    for (int cell : own) {
      exchange.resend(cell);
    }
    inquests.dismiss(ShortRun.of(link.run()));
    // The link proves its presence. A newcomer could say so only once it has learned the phase.
    int known = ledger.size();
    merge(CellFrames.zeros(ledger.shape().cellsOf(link.nameTokens())));
    if (ledger.size() > known) {
      exchange.updateAtOnce();
    }
  }

  @Override
  public void onLinkDown(Link link, Link.End end) {
    phase.forget(link);
    inquests.begin(around.remove(link), end);
  }

  @Override
  public void notice(int[] cells, boolean goodbye) {
    byte[] values = new byte[cells.length];
    for (int i = 0; i < cells.length; i++) {
      values[i] = (byte) Ledger.value(Math.max(0, ledger.versionOf(cells[i])) | 1, goodbye);
    }
    merge(new CellBatch(cells, values));
  }

  @Override
  public void needPhase() {
    needsPhase = true;
    tickIfNeeded();
  }

  @Override
  public int noticeTicks() {
    return pace.noticeTicks(ledger.size(), around.worstLoss());
  }

  private void onUpdate(Peer peer, Header header, ByteBuffer body) {
    boolean polled = exchange.readPolled(body);
    CellBatch cells = CellBatch.read(body, ledger.shape(), Ledger.MAX_VALUE);
    if (hear(peer, header) && cells.size() > 0) {
      merge(cells);
    }
    if (polled) {
      exchange.updateSoon();
    }
  }

  /** Takes a neighbour's header, and tells whether the two are now in the same phase. */
  private boolean hear(Peer peer, Header header) {
    peer.header = header;
    peer.heardAt = context.nanos();
    peer.forgetWitnesses();
    if (phase.follow(peer.link, header.phase())) {
      beginPhase();
    }
    return header.phase() == phase.value();
  }

  private void onChange(int cell) {
    changed = true;
    exchange.onChange(cell);
  }

  private void merge(CellBatch cells) {
    int heldBefore = ledger.held();
    if (!ledger.merge(cells, this::noticeTicks, exchange::resend)) {
      CellFrames.warnFull(context);
      needsPhase = true;
    }
    if (!changed) {
      return;
    }
    for (int cell : own) {
      outbid(cell);
    }
    outbid(runCell);
    changed = false;
    if (ledger.held() < heldBefore) {
      ticksSinceHeldReturned = 0;
    }
    needsPhase |= ledger.lost() > Math.max(MANY_NOTICES, ledger.size() / 5);
    needsPhase |= ledger.highestVersion() > HIGH_VERSION;
    exchange.afterChanges();
    context.viewChanged();
    tickIfNeeded();
  }

  private void outbid(int cell) {
    int version = ledger.versionOf(cell);
    if (Ledger.isNotice(version) && version < Ledger.MAX_VERSION) {
      byte[] bid = {(byte) Ledger.value(version + 1, false)};
      ledger.merge(new CellBatch(new int[] {cell}, bid), this::noticeTicks, exchange::resend);
    }
  }

  private void tickIfNeeded() {
    if (!tick.isSet() && (needsPhase || ledger.held() > 0 || ledger.hasFreshNotices())) {
      tick.within(pace.tick());
    }
  }

  private void tick() {
    if (ledger.tick()) {
      context.viewChanged();
    }
    if (ledger.held() > 0
        && ++ticksSinceHeldReturned > pace.filledTicks(ledger.size(), around.worstLoss())) {
      ledger.release();
      context.viewChanged();
    }
    if (needsPhase && ledger.held() == 0 && phaseHasRunItsCourse()) {
      phase.advance();
      beginPhase();
    }
    tickIfNeeded();
  }

  private boolean phaseHasRunItsCourse() {
    return context.nanos() - phaseBegan >= pace.phaseSpacing(ledger.size());
  }

  private void beginPhase() {
    ledger.beginPhase(phaseHasRunItsCourse());
    phaseBegan = context.nanos();
    needsPhase = false;
    ticksSinceHeldReturned = 0;
    inquests.onPhase();
    merge(CellFrames.zeros(own));
  }
}
