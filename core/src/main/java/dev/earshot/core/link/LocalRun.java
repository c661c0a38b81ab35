package dev.earshot.core.link;

import dev.earshot.NodeId;
import dev.earshot.core.io.Envelope;
import dev.earshot.core.security.Aliases;
import dev.earshot.spi.Origin;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;

/** Who this node is on the air: its run, its name or aliases, and the protocols that it runs. */
public final class LocalRun {
  private final Aliases aliases;
  private volatile Origin origin;
  private List<Integer> services = List.of();
  private long previousRun;
  private boolean announcesRun;

  public LocalRun(NodeId id, Aliases aliases, RandomGenerator random) {
    this.aliases = aliases;
    this.origin = new Origin(id, random.nextLong());
    this.previousRun = origin.run();
  }

  public Origin origin() {
    return origin;
  }

  public long run() {
    return origin.run();
  }

  public Aliases aliases() {
    return aliases;
  }

  /** Tells whether a datagram with that run id is this node's own, come back to it. */
  public boolean isOwnRun(long run) {
    return run == run() || run == previousRun;
  }

  public void beginRun(RandomGenerator random) {
    previousRun = run();
    origin = new Origin(origin.id(), random.nextLong());
  }

  public void setServices(List<Integer> services) {
    this.services = services;
  }

  /**
   * Leaves the last protocol out of an introduction that a frame cannot hold, as with the longest
   * id on the smallest transport. That protocol is mail, which then goes by routes alone.
   */
  public void fitIntroduction(int maxFrame) {
    if (introduction().encode().remaining() > maxFrame) {
      services = services.subList(0, services.size() - 1);
    }
  }

  /** Adds the run to the tokens, and tells whether that is a change. */
  public boolean announceRun() {
    boolean changed = !announcesRun;
    announcesRun = true;
    return changed;
  }

  Introduction introduction() {
    return new Introduction(
        aliases.isPrivate() ? null : origin.id(),
        aliases.ownAliases(),
        services,
        Envelope.REVISION);
  }

  /** Returns the tokens for presence to announce. */
  public long[] tokens() {
    long[] names = introduction().tokens();
    if (!announcesRun) {
      return names;
    }
    long[] all = Arrays.copyOf(names, names.length + 1);
    all[names.length] = runToken();
    return all;
  }

  /** Returns the first of the tokens that stand for the node's id. */
  public long nameToken() {
    return introduction().tokens()[0];
  }

  public long runToken() {
    return introduction().runToken(run());
  }
}
