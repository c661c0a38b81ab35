package dev.earshot.spi;

import dev.earshot.NodeId;

/**
 * One run of one node. Whatever a protocol numbers, it numbers within a run.
 *
 * @param id the node's name
 * @param run the random number that it drew when it started
 */
@Experimental
public record Origin(NodeId id, long run) {
  /** Returns the presence token that stands for this run. */
  public long token() {
    return Hashes.of(id.fingerprint(), run);
  }
}
