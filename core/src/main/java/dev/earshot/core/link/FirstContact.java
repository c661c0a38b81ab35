package dev.earshot.core.link;

import dev.earshot.core.schedule.Channel;
import dev.earshot.core.thread.ProtocolThread;
import java.util.Collection;

/**
 * Times the first steps of a handshake.
 *
 * <p>As a rule each step waits at random, so that nodes which meet at once share datagrams and do
 * not collide. A node that joins a calm neighbourhood alone needs only one handshake to be known to
 * all, and nothing competes with that one, so it has no random waits.
 */
final class FirstContact {

  /** A run begins with a packet pair, of which the first may be lost. */
  private static final int FIRST_DATAGRAMS = 2;

  private final ProtocolThread loop;
  private final Channel channel;
  private final LinkTiming timing;
  private final LocalRun self;
  private final Collection<Neighbor> neighbors;
  private final long startedAt;

  /** Takes a live view of all that the node hears. */
  FirstContact(
      ProtocolThread loop,
      Channel channel,
      LinkTiming timing,
      LocalRun self,
      Collection<Neighbor> neighbors) {
    this.loop = loop;
    this.channel = channel;
    this.timing = timing;
    this.self = self;
    this.neighbors = neighbors;
    startedAt = loop.nanos();
  }

  /** Returns the wait before the first challenge to a stranger, heard first at that counter. */
  long firstChallengeDelayNanos(Neighbor stranger, int counter) {
    if (counter < 0 || counter >= FIRST_DATAGRAMS || !isOnlyStranger(stranger)) {
      return challengeDelayNanos();
    }
    // Even the first challenge leaves a slot for the second of that pair.
    return isNearestTo(stranger)
        ? channel.slotNanos()
        : timing.headStartNanos(neighbors.size()) + challengeDelayNanos();
  }

  long challengeDelayNanos() {
    return loop.random().nextLong(timing.challengeJitterNanos(neighbors.size()));
  }

  /** Returns the wait before this node echoes that neighbour's challenge or probe. */
  long echoDelayNanos(Neighbor asker) {
    // Of nodes that start together, each hears the others' beacons before their challenges.
    boolean isLoneNewcomer =
        neighbors.size() == 1
            && asker.link() == null
            && !asker.hasBeaconed()
            && !timing.facts().isSlow()
            && loop.nanos() - startedAt < timing.intervalNanos();
    return isLoneNewcomer ? 0 : loop.random().nextLong(timing.answerJitterNanos(neighbors.size()));
  }

  /** A node that hears nobody else cannot tell a lone newcomer from the first of a crowd. */
  private boolean isOnlyStranger(Neighbor stranger) {
    return neighbors.size() > 1
        && !timing.facts().isSlow()
        && neighbors.stream().allMatch(each -> each.equals(stranger) || each.link() != null);
  }

  /** Nodes that hear each other agree on one of them, and it differs from newcomer to newcomer. */
  private boolean isNearestTo(Neighbor stranger) {
    long own = self.run() ^ stranger.run();
    return neighbors.stream()
        .filter(FirstContact::canChallenge)
        .allMatch(each -> Long.compareUnsigned(own, each.run() ^ stranger.run()) < 0);
  }

  private static boolean canChallenge(Neighbor neighbor) {
    PeerLink link = neighbor.link();
    return link != null && !link.isInDoubt() && !neighbor.isAsleep() && neighbor.revision() > 0;
  }
}
