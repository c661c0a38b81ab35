package dev.earshot.sim.radio;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One id in the network, with its links. It remains when its node stops or restarts. */
public final class Station {
  /** What was set by hand for one direction between two stations. */
  static final class Link {
    /** The chance of arrival, or NaN where the radio decides. */
    double delivery = Double.NaN;

    long latencyNanos = RadioNetwork.DEFAULT_LATENCY_NANOS;
  }

  final String id;
  final Map<Station, Link> links = new LinkedHashMap<>();

  /** The links to running nodes, kept apart so that stopped nodes do not slow a send. */
  final Map<Station, Link> liveLinks = new LinkedHashMap<>();

  public @Nullable SimulatedTransport transport;
  final Radio radio = new Radio();
  public final AirtimeRecord airtime = new AirtimeRecord();
  long outageUntilNanos;
  public long bytesSent;

  Station(String id) {
    this.id = id;
  }

  Link linkTo(Station other) {
    Link link = links.computeIfAbsent(other, unused -> new Link());
    if (other.transport != null) {
      liveLinks.put(other, link);
    }
    return link;
  }

  /** Takes the transport of the node that now has this id, or null when it stops. */
  void attach(@Nullable SimulatedTransport running) {
    transport = running;
    for (Station other : links.keySet()) {
      if (running == null) {
        other.liveLinks.remove(this);
      } else {
        other.linkTo(this);
      }
    }
  }

  @Override
  public String toString() {
    return id;
  }
}
