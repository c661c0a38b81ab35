package dev.earshot.core;

import dev.earshot.NodeId;
import dev.earshot.spi.Origin;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;

/** Who this node is on the air: its run, its name or aliases, and the protocols that it runs. */
final class Self {
  private final Privacy privacy;
  private volatile Origin origin;
  private List<Integer> services = List.of();
  private long previousRun;
  private boolean announcesRun;

  Self(NodeId id, Privacy privacy, RandomGenerator random) {
    this.privacy = privacy;
    this.origin = new Origin(id, random.nextLong());
    this.previousRun = origin.run();
  }

  Origin origin() {
    return origin;
  }

  long run() {
    return origin.run();
  }

  Privacy privacy() {
    return privacy;
  }

  /** Tells whether a datagram with that run id is this node's own, come back to it. */
  boolean isOwnRun(long run) {
    return run == run() || run == previousRun;
  }

  void beginRun(RandomGenerator random) {
    previousRun = run();
    origin = new Origin(origin.id(), random.nextLong());
  }

  void setServices(List<Integer> services) {
    this.services = services;
  }

  /** Adds the run to the tokens, and tells whether that is a change. */
  boolean announceRun() {
    boolean changed = !announcesRun;
    announcesRun = true;
    return changed;
  }

  Identity identity() {
    return new Identity(privacy.isPrivate() ? null : origin.id(), privacy.ownAliases(), services);
  }

  /** Returns the tokens for presence to announce. */
  long[] tokens() {
    long[] names = identity().tokens();
    if (!announcesRun) {
      return names;
    }
    long[] all = Arrays.copyOf(names, names.length + 1);
    all[names.length] = runToken();
    return all;
  }

  long runToken() {
    return identity().runToken(run());
  }
}
