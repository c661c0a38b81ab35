package dev.earshot.spi;

import dev.earshot.Earshot;

/** How the API finds the node's implementation. */
@Experimental
public interface NodeFactory {
  /** Returns a new builder for a node of that network. */
  Earshot.Builder builder(String network);

  /** Returns a new builder that takes the network's name from the settings. */
  default Earshot.Builder builder() {
    throw new UnsupportedOperationException("This node needs the network's name in the code.");
  }
}
