package dev.earshot.spi;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Spreads names and their status. Any thread may call {@link #entry} and {@link #forEachEntry}. */
@Experimental
public interface StatusProtocol extends Protocol {
  /** The latest word of the node that goes by one name. */
  interface Entry {
    NodeId id();

    long run();

    /** Returns null if that run has set no status. */
    @Nullable String status();

    /** Tells whether that run has said goodbye. */
    boolean isGone();

    /** Returns about when it spoke, on the monotonic clock. For the protocol thread. */
    long issuedNanos();

    /**
     * Tells whether that run has left out the mark of a node that can be sent sealed traffic. A
     * provider that has no such mark under the node's signature returns false.
     */
    default boolean cannotSeal() {
      return false;
    }
  }

  /** Sets who is told of each entry that is learned, replaced or forgotten, once that shows. */
  void reportTo(Consumer<Entry> changes);

  void setStatus(String status);

  /** Returns what is known under the name, which may be this node's own. */
  @Nullable Entry entry(NodeId id);

  /** Visits every entry, in an order that depends on the protocol's inputs alone. */
  void forEachEntry(Consumer<Entry> visitor);

  /** Learns that the app follows this peer, until the result is closed on the protocol thread. */
  default Subscription follow(NodeId peer) {
    return () -> {};
  }
}
