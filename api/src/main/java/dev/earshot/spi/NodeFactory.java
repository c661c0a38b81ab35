package dev.earshot.spi;

import dev.earshot.Earshot;

/** How the API finds the node's implementation. */
@Experimental
public interface NodeFactory {
  /** Returns a new builder for a node of that network. */
  Earshot.Builder builder(String network);
}
