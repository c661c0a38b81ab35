package dev.earshot.core.link;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The addresses from which one neighbour's multicasts come, and the one that gets its unicasts. A
 * neighbour has several where it is heard on two interfaces, or in IPv4 and IPv6.
 *
 * <p>Unicasts stay with one address, since a dead one would go unnoticed among a mix. They move to
 * another that keeps delivering sooner, as a cable does beside Wi-Fi. Once they have gone
 * unanswered, the addresses are tried in turn, and that choice holds while the address is heard.
 */
final class NeighborAddresses {
  private static final int MAX_ADDRESSES = 4;
  private static final int LEADS_TO_MOVE = 8;

  private static final class Heard {
    Object address;
    long at;

    Heard(Object address, long at) {
      this.address = address;
      this.at = at;
    }
  }

  /** In the order in which they are tried. Empty until a multicast arrives twice. */
  private List<Heard> known = List.of();

  private volatile Object current;
  private @Nullable Heard chosen;
  private boolean isHeardTwice;
  private long lastCopyAt;

  /** How many multicasts in a row came first from another address than the current one. */
  private int leads;

  NeighborAddresses(Object first) {
    current = first;
  }

  /** Safe from any thread. */
  Object current() {
    return current;
  }

  /** Tells whether its multicasts have lately arrived by more than one way. */
  boolean isHeardTwice() {
    return isHeardTwice;
  }

  /** Notes a multicast. An address that is not heard for {@code silenceNanos} is forgotten. */
  void onMulticast(Object from, boolean isCopy, long now, long silenceNanos) {
    if (isCopy) {
      lastCopyAt = now;
      if (known.isEmpty()) {
        known = new ArrayList<>(List.of(new Heard(current, now)));
      }
    }
    if (!known.isEmpty()) {
      known.removeIf(heard -> now - heard.at > silenceNanos);
      note(from, now);
      isHeardTwice = now - lastCopyAt <= silenceNanos;
    }
    if (chosen != null && !known.contains(chosen)) {
      chosen = null;
    }
    if (chosen != null) {
      current = chosen.address;
    } else if (!isCopy) {
      leads = from.equals(current) ? 0 : leads + 1;
      if (leads == 0 || leads >= LEADS_TO_MOVE || !isHeardTwice || find(current) == null) {
        current = from;
        leads = 0;
      }
    }
  }

  /** Moves on to the next address, if there is another. */
  void tryNext() {
    if (known.size() > 1) {
      chosen = known.get((known.indexOf(find(current)) + 1) % known.size());
      current = chosen.address;
    }
  }

  int count() {
    return Math.max(1, known.size());
  }

  private void note(Object from, long now) {
    Heard heard = find(from);
    if (heard != null) {
      // An equal address may be a new object, with a return path that has been opened anew.
      heard.address = from;
      heard.at = now;
    } else if (known.size() < MAX_ADDRESSES) {
      known.add(new Heard(from, now));
    }
  }

  private @Nullable Heard find(Object address) {
    for (Heard heard : known) {
      if (heard.address.equals(address)) {
        return heard;
      }
    }
    return null;
  }
}
