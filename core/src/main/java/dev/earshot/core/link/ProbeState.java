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

  /** Each try has the next nonce from this one on, so that an echo tells which try it answers. */
  int firstNonce;

  int triesMade;
  int triesLeft;
  long nextTryAt;
  long lastTryAt;

  /** When the first try left. With {@link #lastTryAt} it gives the time of any try, roughly. */
  long firstTryAt;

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
