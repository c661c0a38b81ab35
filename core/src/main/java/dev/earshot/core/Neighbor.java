package dev.earshot.core;

import dev.earshot.NodeId;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.time.Pacer;
import org.jspecify.annotations.Nullable;

/** What link sensing knows of one run that this node hears. Diagnostics read it from any thread. */
final class Neighbor {
  /** What the node is trying to find out. */
  enum Inquiry {
    NONE,
    /** Whether a silent neighbour is still there: any datagram from it will do. */
    SILENCE,
    /** Whether it hears this node: only an echo of the nonce will do. */
    ECHO
  }

  final long run;
  final CounterWindow multicasts = new CounterWindow();
  final CounterWindow unicasts = new CounterWindow();
  final Freshness freshness = new Freshness();
  final LossEstimate loss = new LossEstimate();

  /** The challenges and probes that it may have answered. Honest ones come 57 a second at most. */
  final Pacer questions;

  /** The sender whose share of the table it takes. */
  final Object firstAddress;

  volatile Object address;
  volatile @Nullable PeerLink link;
  volatile @Nullable Identity identity;

  /** Whether its first challenges have yet to succeed or run out. */
  volatile boolean isBeingMet = true;

  long lastHeard;
  long interval;

  Inquiry inquiry = Inquiry.NONE;
  int nonce;
  int triesLeft;
  long nextTry;
  int triesSpared;

  /** How many other nodes have probed it since this node last did. */
  int overheardProbes;

  /** Whether it has echoed the present nonce. */
  boolean echoed;

  /** Whether this node has echoed to it, so that it may hold the link to be two-way. */
  boolean wasAnswered;

  /** Its count of revoked links as far as this node has accounted for them. */
  int revocations;

  /** For how many beacon intervals it has been a stranger. */
  int intervalsUnproven;

  Neighbor(long run, Object address, long interval, long now) {
    this.questions = new Pacer(64, 16, now);
    this.run = run;
    this.firstAddress = address;
    this.address = address;
    this.interval = interval;
  }

  /** Returns the name that it gave, or the friend that it proved to be. */
  @Nullable NodeId name() {
    PeerLink current = link;
    Origin peer = current == null ? null : current.peer();
    Identity given = identity;
    return peer != null ? peer.id() : given != null ? given.name() : null;
  }
}
