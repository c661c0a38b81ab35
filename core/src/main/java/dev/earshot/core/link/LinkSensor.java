package dev.earshot.core.link;

import dev.earshot.NodeId;
import dev.earshot.core.io.Envelope;
import dev.earshot.core.io.PerSenderQuota;
import dev.earshot.core.link.ProbeState.Goal;
import dev.earshot.core.metrics.Drops;
import dev.earshot.core.metrics.Drops.Reason;
import dev.earshot.core.schedule.Lane;
import dev.earshot.core.schedule.Scheduler;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.wire.ShortRun;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Decides which neighbours have a two-way link.
 *
 * <p>A stranger becomes a link by echoing a fresh nonce. After that its beacons suffice. When two
 * are missed it is probed, the longer the lossier the link, and only then given up.
 */
public final class LinkSensor {
  /** Leaves room beyond the promised limit for runs that have ended and not yet timed out. */
  private static final int CAPACITY = Limits.NEIGHBORS + 100;

  private static final int MAX_COUNTER_OF_NEW_RUN = 64;

  /** While links keep coming up this closely, more neighbours are waiting for their turn. */
  private static final int ROUNDS_TO_SETTLE = 6;

  private static final ByteBuffer NO_RUNS = ByteBuffer.allocate(0);

  public interface Listener {
    /** Tells that the node is about to give a stranger its introduction. */
    void introducing();

    void up(PeerLink link);

    void down(PeerLink link, Link.End end);
  }

  private final ProtocolThread loop;
  private final Scheduler scheduler;
  private final LinkTiming timing;
  private final Drops drops;
  private final LocalRun self;
  private final UnicastPaths paths;
  private final Listener listener;
  private final Revocations revocations;
  private final FirstContact firstContact;
  private final Prober prober;
  private final SilenceWatch silence;
  private final GoodbyeWave wave;
  private final Neighborhood neighborhood;

  private final long startedAt;
  private final PerSenderQuota quota = new PerSenderQuota(CAPACITY);

  /** Changed under its own lock, so that other threads can copy it. */
  private final Map<Long, Neighbor> table = new LinkedHashMap<>();

  /** How many multicasts of its sender were missed before the datagram at hand. */
  private int lastMissed;

  private final Map<NodeId, Neighbor> newestByName = new HashMap<>();

  private long lastLinkAt;

  public LinkSensor(
      ProtocolThread loop,
      Scheduler scheduler,
      LinkTiming timing,
      Drops drops,
      LocalRun self,
      UnicastPaths paths,
      Listener listener) {
    this.loop = loop;
    this.scheduler = scheduler;
    this.timing = timing;
    this.drops = drops;
    this.self = self;
    this.paths = paths;
    this.listener = listener;
    revocations = new Revocations(scheduler);
    neighborhood = new Neighborhood(self, table.values(), scheduler.channel());
    firstContact = new FirstContact(loop, scheduler.channel(), timing, self, table.values());
    prober =
        new Prober(
            loop, scheduler, timing, firstContact, revocations, this::introduce, this::onNoAnswer);
    silence = new SilenceWatch(loop, timing, this::neighbors, this::onSilent);
    wave = new GoodbyeWave(timing.intervalNanos() / 2);
    startedAt = lastLinkAt = loop.nanos();
  }

  /** Returns all that are heard, two-way or not. Safe from any thread. */
  public List<Neighbor> neighbors() {
    synchronized (table) {
      return List.copyOf(table.values());
    }
  }

  /** Forgets every neighbour without a word, once the node has stopped. */
  public void clear() {
    synchronized (table) {
      table.clear();
    }
  }

  public boolean isSettled() {
    return !prober.isAsking()
        && loop.nanos() - lastLinkAt >= ROUNDS_TO_SETTLE * scheduler.channel().roundNanos();
  }

  /** Notes a sound datagram and returns its sender, or null if the datagram is to be dropped. */
  public @Nullable Neighbor heard(Object address, ByteBuffer datagram) {
    Neighbor neighbor = table.get(Envelope.run(datagram));
    int missedBefore = 0;
    if (neighbor == null) {
      missedBefore = missedOfStranger(datagram);
      if (!quota.tryAcquire(address)) {
        drops.count(Reason.NEIGHBORS);
        return null;
      }
      neighbor = add(Envelope.run(datagram), Envelope.counter(datagram), address);
    }
    int missed = neighbor.accept(address, datagram, loop.nanos());
    scheduler
        .channel()
        .onHeard(datagram.limit(), missed + missedBefore, Envelope.isUnicast(datagram));
    lastMissed = missed;
    if (missed == ReplayWindow.DUPLICATE) {
      drops.count(Reason.DUPLICATE);
      return null;
    }
    if (neighbor.probe.goal == Goal.SIGN_OF_LIFE) {
      prober.stopAsking(neighbor);
    }
    return neighbor;
  }

  /** A low counter shows a run that has just begun, and how much this node has missed of it. */
  private int missedOfStranger(ByteBuffer datagram) {
    int counter = Envelope.counter(datagram);
    long listened = (loop.nanos() - startedAt) / timing.probeSpacingNanos();
    return counter < 0 || counter > MAX_COUNTER_OF_NEW_RUN ? 0 : (int) Math.min(counter, listened);
  }

  private void onGoodbye(Neighbor from) {
    remove(from, Link.End.GOODBYE);
    // Goodbyes leave out of turn, so their loss says nothing of the load.
    scheduler.channel().forgetLoss();
    if (lastMissed > 0 && wave.onLateGoodbye(loop.nanos())) {
      loop.after(timing.probeSpacingNanos(), this::probeAfterWave);
    }
  }

  private void probeAfterWave() {
    for (Neighbor neighbor : table.values()) {
      if (neighbor.link() != null && !prober.isAsking(neighbor) && wave.tookAlong(neighbor)) {
        probe(neighbor, Goal.SIGN_OF_LIFE);
      }
    }
  }

  private Neighbor add(long run, int counter, Object address) {
    Neighbor stranger = new Neighbor(run, address, timing, paths, loop.nanos());
    synchronized (table) {
      table.put(run, stranger);
    }
    neighborhood.update();
    long delay = firstContact.firstChallengeDelayNanos(stranger, counter);
    prober.ask(stranger, Goal.ECHO, LinkTiming.FIRST_CHALLENGES, delay);
    silence.watch(stranger);
    return stranger;
  }

  /** Takes one of the node's own frames. Unknown ones are skipped. */
  public void onFrame(Neighbor from, int type, ByteBuffer frame) {
    int me = ShortRun.of(self.run());
    switch (type) {
      case Envelope.BEACON -> {
        BeaconFrame beacon = BeaconFrame.read(frame);
        from.onBeacon(beacon);
        neighborhood.update();
        silence.watch(from);
        onRevocations(from, beacon.revocations(), NO_RUNS);
      }
      case Envelope.REVOKE -> onRevocations(from, Wire.getByte(frame), frame);
      case Envelope.INTRODUCTION -> {
        if (from.link() == null) {
          from.onIntroduction(Introduction.decode(frame));
          confirmIfEchoed(from);
        }
      }
      case Envelope.CHALLENGE, Envelope.PROBE -> {
        if (prober.onQuestion(from, type, frame, me) && from.link() == null) {
          challenge(from, LinkTiming.CHALLENGES_ONCE_HEARD);
        }
      }
      case Envelope.ECHO -> {
        from.withPath(path -> path.onEcho(frame.duplicate(), me));
        if (prober.onEcho(from, frame, me)) {
          if (from.link() == null) {
            from.refuseEarlierDatagrams();
          }
          confirmIfEchoed(from);
        }
      }
      case Envelope.RECEIPT -> from.withPath(UnicastPath::onReceipt);
      case Envelope.GOODBYE -> onGoodbye(from);
      default -> {}
    }
  }

  /** Works the beacon interval out anew, just before a beacon states it. */
  public void updateInterval() {
    if (timing.facts().budget() != null) {
      timing.interval().derive(neighborhood.crowd(), neighborhood.hasRevision0());
    }
  }

  /** Queues link sensing's share of a beacon. */
  public void writeBeacon() {
    revocations.onBeacon();
    BeaconFrame beacon = neighborhood.beacon(revocations.count(), timing.intervalNanos());
    scheduler.send(null, Lane.BEACON, Envelope.BEACON, beacon.encode());
  }

  /** Challenges strangers that have not answered: in each beacon at first, then in every fourth. */
  public void onBeaconInterval(long lateNanos) {
    silence.onBeaconTimer(lateNanos);
    for (Neighbor neighbor : table.values()) {
      if (neighbor.link() == null
          && !neighbor.isRefused()
          && isChallengeDue(neighbor.countIntervalUnconfirmed())
          && !prober.isAsking(neighbor)) {
        prober.ask(neighbor, Goal.ECHO, 1, 0);
      }
    }
  }

  private static boolean isChallengeDue(int intervals) {
    return intervals < 8 || intervals % 4 == 0;
  }

  /** Has every link proven again, since the neighbours do not know this node's new run. */
  public void beginRun() {
    revocations.beginRun();
    prober.beginRun(table.values());
    table.values().forEach(neighbor -> neighbor.withPath(UnicastPath::beginRun));
    table.values().stream().filter(n -> n.link() != null).forEach(n -> probe(n, Goal.ECHO));
  }

  /** Stops or resumes expecting a neighbour's beacons. */
  public void setAsleep(Neighbor neighbor, boolean isAsleep) {
    neighbor.setAsleep(isAsleep, loop.nanos());
    prober.stopAsking(neighbor);
    neighbor.withPath(UnicastPath::stopChecking);
    silence.watch(neighbor);
  }

  public void onOwnSleep() {
    silence.setPaused(true);
    for (Neighbor neighbor : table.values()) {
      neighbor.withPath(UnicastPath::stopChecking);
      if (neighbor.probe.goal == Goal.SIGN_OF_LIFE) {
        prober.stopAsking(neighbor);
      }
    }
  }

  public void onOwnWake(long sleptNanos) {
    table.values().forEach(neighbor -> neighbor.onOwnSleep(sleptNanos, loop.nanos()));
    silence.setPaused(false);
  }

  /** Ends the link and answers the neighbour no more, or else meets it anew. */
  public void setRefused(Neighbor neighbor, boolean isRefused) {
    neighbor.setRefused(isRefused);
    if (isRefused) {
      endLink(neighbor, Link.End.LOST);
    } else {
      challenge(neighbor, LinkTiming.FIRST_CHALLENGES);
    }
  }

  /** Tells whether the datagram at hand was overtaken by a later one of its sender. */
  public boolean isLate() {
    return lastMissed < 0;
  }

  private Introduction introduce() {
    listener.introducing();
    return self.introduction();
  }

  private void onRevocations(Neighbor from, int count, ByteBuffer runs) {
    if (from.link() != null
        && revocations.mayConcern(from, count, runs, ShortRun.of(self.run()))
        && from.probe.goal != Goal.ECHO) {
      probe(from, Goal.ECHO);
    }
  }

  private void challenge(Neighbor stranger, int tries) {
    prober.ask(stranger, Goal.ECHO, tries, firstContact.challengeDelayNanos());
  }

  private void probe(Neighbor neighbor, Goal goal) {
    long delay = loop.random().nextLong(timing.answerJitterNanos(table.size()));
    if (!neighbor.isAsleep()) {
      prober.ask(neighbor, goal, timing.probes(neighbor.loss().upperBound()), delay);
    }
  }

  private void confirmIfEchoed(Neighbor neighbor) {
    Introduction introduction = neighbor.introduction();
    if (introduction == null
        || !neighbor.probe.echoed
        || neighbor.isRefused()
        || table.get(neighbor.run()) != neighbor) {
      return;
    }
    prober.stopAsking(neighbor);
    if (neighbor.link() == null) {
      probeEarlierRun(neighbor, introduction.name());
      NodeId name = introduction.name();
      PeerLink link =
          new PeerLink(
              neighbor,
              introduction,
              name != null ? name : self.aliases().friendWith(introduction.aliases()),
              scheduler.channel());
      neighbor.setLink(link);
      lastLinkAt = loop.nanos();
      if (scheduler.channel().roundNanos() > timing.probeSpacingNanos() / 4) {
        // Handshakes collide in a crowd. That says nothing of the link, and would slow every
        // timeout.
        neighbor.loss().forgetLosses();
      }
      if (introduction.revision() == 0) {
        scheduler.channel().onNeighborWithoutPairs();
      }
      listener.up(link);
    }
  }

  /** A second run under one name is most likely a restart, so the first need not be waited for. */
  private void probeEarlierRun(Neighbor neighbor, @Nullable NodeId name) {
    Neighbor earlier = name == null ? null : newestByName.put(name, neighbor);
    PeerLink link = earlier == null ? null : earlier.link();
    if (link != null && !link.isInDoubt()) {
      probe(link.neighbor, Goal.SIGN_OF_LIFE);
    }
  }

  private void onSilent(Neighbor neighbor) {
    if (neighbor.link() == null) {
      remove(neighbor, Link.End.LOST);
    } else if (!prober.isAsking(neighbor)) {
      probe(neighbor, Goal.SIGN_OF_LIFE);
    }
  }

  private void onNoAnswer(Neighbor neighbor) {
    if (neighbor.link() == null) {
      neighbor.setLink(null);
    } else {
      remove(neighbor, Link.End.LOST);
    }
  }

  private void remove(Neighbor neighbor, Link.End end) {
    synchronized (table) {
      if (table.remove(neighbor.run(), neighbor)) {
        quota.release(neighbor.firstAddress);
      }
    }
    neighborhood.update();
    endLink(neighbor, end);
  }

  private void endLink(Neighbor neighbor, Link.End end) {
    prober.stopAsking(neighbor);
    neighbor.withPath(UnicastPath::close);
    scheduler.forget(neighbor);
    revocations.forget(neighbor);
    PeerLink link = neighbor.link();
    if (end == Link.End.LOST && (link != null || neighbor.probe.wasAnswered)) {
      revocations.revoke(neighbor, table.size());
    }
    if (link != null) {
      newestByName.remove(link.introduction.name(), neighbor);
      neighbor.setLink(null);
      listener.down(link, wave.tookAlong(neighbor) ? Link.End.GOODBYE : end);
    }
  }
}
