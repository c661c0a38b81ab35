package dev.earshot.core.link;

import dev.earshot.toolkit.time.Pacer;

/** The challenges and probes between this node and one neighbour. Only {@link Prober} writes it. */
final class ProbeState {
  /** What the node is trying to find out. */
  enum Goal {
    NONE,
    /** Whether a silent neighbour is still there: any datagram from it will do. */
    SIGN_OF_LIFE,
    /** Whether it hears this node: only an echo of the nonce will do. */
    ECHO
  }

  /** Limits the echoes that it gets. Probes are 17.5 ms apart at least, which is 57 a second. */
  final Pacer echoLimit;

  Goal goal = Goal.NONE;
  int nonce;
  int triesLeft;
  long nextTryAt;
  int skipsInARow;

  /** How many other nodes have probed it since this node last did. */
  int overheardProbes;

  /** Whether it has echoed the present nonce. */
  boolean echoed;

  /** Whether this node has echoed to it, so that it may hold the link to be two-way. */
  boolean wasAnswered;

  ProbeState(long now) {
    echoLimit = new Pacer(64, 16, now);
  }
}
