package dev.earshot.sim;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The place of one id in the network. It outlives the runs that use it. */
final class Station {
  /** What was set by hand for one direction between two stations. */
  static final class Wire {
    /** The chance of arrival, or NaN where the radio decides. */
    double delivery = Double.NaN;

    long latency = Air.DEFAULT_LATENCY;
  }

  final String id;
  final Map<Station, Wire> wires = new LinkedHashMap<>();

  /** The wires whose far end runs, so that a datagram costs nothing for ids that have gone. */
  final Map<Station, Wire> liveWires = new LinkedHashMap<>();

  @Nullable SimulatedTransport transport;
  Medium.@Nullable Radio radio;
  long bytesSent;

  Station(String id) {
    this.id = id;
  }

  Wire wireTo(Station other) {
    Wire wire = wires.computeIfAbsent(other, unused -> new Wire());
    if (other.transport != null) {
      liveWires.put(other, wire);
    }
    return wire;
  }

  /** Takes the run that now has this id, or null when it stops. */
  void plug(@Nullable SimulatedTransport run) {
    transport = run;
    for (Station other : wires.keySet()) {
      if (run == null) {
        other.liveWires.remove(this);
      } else {
        other.wireTo(this);
      }
    }
  }

  @Override
  public String toString() {
    return id;
  }
}
