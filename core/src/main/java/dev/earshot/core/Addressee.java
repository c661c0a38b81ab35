package dev.earshot.core;

/** A neighbour as a unicast needs it. */
interface Addressee {
  long run();

  /** Returns its address, in the transport's own form. */
  Object address();
}
