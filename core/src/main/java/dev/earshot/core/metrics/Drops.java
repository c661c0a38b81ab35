package dev.earshot.core.metrics;

import dev.earshot.spi.Context.Counter;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/** Counts what the node received and did not use, by reason. */
public final class Drops {
  public enum Reason {
    /** A datagram without bytes. */
    EMPTY,
    /** A datagram that ends within its header or a frame. */
    TRUNCATED,
    /** A datagram longer than the wire format allows. */
    OVERSIZED,
    /** Not Earshot's, of another network, or damaged. */
    FOREIGN,
    /** Of another version of the wire format. */
    VERSION,
    /** Of this network, but sealed with no key of this node, or not sealed though it has one. */
    KEY,
    /** Seen before, or too old to tell. */
    DUPLICATE,
    /** Arrived while too many, or too many of its sender, waited for the protocol thread. */
    BACKLOG,
    /** From a new neighbour while the table, or its sender's share of it, was full. */
    NEIGHBORS,
    /** A frame that its protocol refused. */
    MALFORMED,
    /** A frame of a provider or shape that this node does not run. */
    INCOMPATIBLE,
    /** A frame from a neighbour whose link is not two-way. */
    UNCONFIRMED,
    /** An offer, withdrawal, status or message that the trusted key of its id did not sign. */
    FORGED,
    /** A message from an id without a trusted key, where the app takes only those with one. */
    UNVERIFIED,
    /** A direct message or request that was not sealed, where the app takes only sealed ones. */
    UNSEALED,
    /** A frame or a record that came while too many signatures waited to be checked. */
    THROTTLED
  }

  private final Map<Reason, Counter> counters = new EnumMap<>(Reason.class);

  public Drops(Meters meters) {
    for (Reason reason : Reason.values()) {
      String tag = reason.name().toLowerCase(Locale.ROOT);
      counters.put(reason, meters.counter("dropped", "reason", tag));
    }
  }

  public void count(Reason reason) {
    Objects.requireNonNull(counters.get(reason)).increment();
  }
}
