package dev.earshot.sim;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Carries datagrams over links and by radio. Loss is drawn anew for each receiver. */
final class Air {
  static final long DEFAULT_LATENCY = MILLISECONDS.toNanos(1);
  static final int IP_AND_UDP_HEADER = 28;

  private final Timeline timeline;
  private final RandomGenerator random;
  private final Map<NodeId, Station> stations = new HashMap<>();
  private final Terrain terrain;
  private final List<BiConsumer<String, ByteBuffer>> taps = new CopyOnWriteArrayList<>();
  private @Nullable Medium medium;
  private double radioDelivery;
  private long bytesSent;
  private long datagramsSent;

  Air(Timeline timeline, RandomGenerator random) {
    this.timeline = timeline;
    this.random = random;
    this.terrain = new Terrain(timeline);
  }

  Station station(NodeId id) {
    return stations.computeIfAbsent(id, unused -> new Station(id.value()));
  }

  void remove(NodeId id) {
    Station station = stations.remove(id);
    if (station != null) {
      station.wires.keySet().forEach(other -> other.wires.remove(station));
      terrain.remove(station);
    }
  }

  void setRadio(double range, double delivery) {
    terrain.setRange(range);
    radioDelivery = delivery;
  }

  void share(long bitsPerSecond) {
    if (medium == null) {
      medium = new Medium(timeline, random, this);
    }
    medium.setBitRate(bitsPerSecond);
  }

  void place(Station station, Position position, @Nullable Movement movement) {
    terrain.place(station, position, movement);
  }

  Subscription tap(BiConsumer<String, ByteBuffer> listener) {
    taps.add(listener);
    return () -> taps.remove(listener);
  }

  long bytesSent() {
    return bytesSent;
  }

  long datagramsSent() {
    return datagramsSent;
  }

  /** Sends to one station, or to all if that is null, and tells whether the air took it. */
  boolean send(Station from, @Nullable Station to, ByteBuffer datagram) {
    if (medium != null && !medium.offer(from, to, datagram)) {
      return false;
    }
    int size = datagram.remaining() + IP_AND_UDP_HEADER;
    bytesSent += size;
    from.bytesSent += size;
    datagramsSent++;
    taps.forEach(tap -> tap.accept(from.id, datagram.asReadOnlyBuffer()));
    if (medium == null) {
      carry(from, terrain.inRangeOf(from), other -> to == null || to == other, datagram);
    }
    return true;
  }

  List<Station> inRangeOf(Station from) {
    return terrain.inRangeOf(from);
  }

  /** Returns the stations that the sender's signal reaches, whether or not they can read it. */
  static List<Station> reachedBy(Station from, List<Station> inRange) {
    if (from.wires.isEmpty()) {
      return inRange;
    }
    List<Station> reached = new ArrayList<>(inRange);
    from.liveWires.forEach(
        (other, wire) -> {
          if (!Double.isNaN(wire.delivery)) {
            reached.remove(other);
            if (wire.delivery > 0) {
              reached.add(other);
            }
          }
        });
    return reached;
  }

  /** Gives each listening station its chance to get the datagram, after the link's latency. */
  void carry(Station from, List<Station> inRange, Predicate<Station> listens, ByteBuffer datagram) {
    List<Station> soon = new ArrayList<>();
    for (Station other : inRange) {
      if (listens.test(other) && !from.wires.containsKey(other) && arrives(radioDelivery)) {
        soon.add(other);
      }
    }
    from.liveWires.forEach(
        (other, wire) -> {
          double byRadio =
              Double.isNaN(wire.delivery) && inRange.contains(other) ? radioDelivery : 0;
          if (listens.test(other)
              && arrives(Double.isNaN(wire.delivery) ? byRadio : wire.delivery)) {
            if (wire.latency == DEFAULT_LATENCY) {
              soon.add(other);
            } else {
              deliver(from, List.of(other), datagram, wire.latency);
            }
          }
        });
    deliver(from, soon, datagram, DEFAULT_LATENCY);
  }

  private boolean arrives(double chance) {
    return chance >= 1 || (chance > 0 && random.nextDouble() < chance);
  }

  private void deliver(Station from, List<Station> receivers, ByteBuffer datagram, long latency) {
    if (!receivers.isEmpty()) {
      timeline.after(
          latency,
          () -> {
            for (Station receiver : receivers) {
              if (receiver.transport != null) {
                receiver.transport.deliver(from, datagram);
              }
            }
          });
    }
  }
}
