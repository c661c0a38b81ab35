package dev.earshot.core.io;

/** A neighbour as a unicast needs it. */
public interface Addressee {
  long run();

  /** Returns its address, in the transport's own form. */
  Object address();

  /** Returns the revision of the wire format that it understands. */
  int revision();
}
