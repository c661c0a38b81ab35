package dev.earshot.spi;

/** Spreads opaque 64-bit tokens over two-way links, and forgets those that are out of reach. */
@Experimental
public interface PresenceProtocol extends Protocol {
  /** The tokens in reach at one moment. It is immutable, and read from any thread. */
  interface View {
    boolean contains(long token);

    /** Returns the distance of a token that it contains, or -1 if the protocol cannot tell. */
    default int hops(long token) {
      return -1;
    }

    /** Tells whether a token that it contains shows signs of having gone. */
    boolean isFading(long token);

    /** Returns the chance that it contains a token which nobody announces. */
    double falsePositiveChance();
  }

  /**
   * Sets the tokens that this node announces. Called before {@link #onStart}, and on each change.
   *
   * @param tokens those to announce
   * @param runToken what neighbours get from {@link Link#runToken} for this node
   */
  void announce(long[] tokens, long runToken);

  /** Returns the current view. The node asks after {@link Context#viewChanged}. */
  View view();
}
