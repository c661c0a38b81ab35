package dev.earshot.sim.radio;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.sim.mobility.Point;
import dev.earshot.sim.time.EventQueue;
import dev.earshot.toolkit.radio.LoRa;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The simulated network. It carries datagrams over links that were set by hand, and by radio
 * between stations in range. Loss is drawn anew for each receiver.
 */
public final class RadioNetwork {
  static final long DEFAULT_LATENCY_NANOS = MILLISECONDS.toNanos(1);
  static final int IP_AND_UDP_HEADER_BYTES = 28;

  public final EventQueue events;
  private final RandomGenerator random;
  private final Map<NodeId, Station> stations = new HashMap<>();
  private final SpatialIndex positions;
  private final List<BiConsumer<String, ByteBuffer>> taps = new CopyOnWriteArrayList<>();
  private @Nullable Medium medium;
  private double radioDelivery;
  private long outageUntilNanos;
  private long bytesSent;
  private long datagramsSent;

  public RadioNetwork(EventQueue events, RandomGenerator random) {
    this.events = events;
    this.random = random;
    this.positions = new SpatialIndex(events);
  }

  public Station station(String id) {
    return stations.computeIfAbsent(NodeId.of(id), key -> new Station(key.value()));
  }

  public void remove(NodeId id) {
    Station station = stations.remove(id);
    if (station != null) {
      station.links.keySet().forEach(other -> other.links.remove(station));
      positions.remove(station);
    }
  }

  public void setRadio(double rangeMetres, double delivery) {
    positions.setRange(rangeMetres);
    radioDelivery = delivery;
  }

  public void shareMedium(long bitsPerSecond) {
    medium().configure(bitsPerSecond, bitsPerSecond, false);
  }

  public void useWifi(long unicastBitsPerSecond, long multicastBitsPerSecond) {
    medium().configure(unicastBitsPerSecond, multicastBitsPerSecond, true);
  }

  private SharedMedium medium() {
    if (medium instanceof SharedMedium shared) {
      return shared;
    }
    SharedMedium shared = new SharedMedium(events, random, this);
    medium = shared;
    return shared;
  }

  public void useLoRa(LoRa modulation, boolean sensesCarrier) {
    medium = new LoRaMedium(modulation, sensesCarrier, events, random, this);
  }

  /** Returns null unless the channel is LoRa. */
  @Nullable LoRa modulation() {
    return medium instanceof LoRaMedium lora ? lora.modulation : null;
  }

  public void useAccessPoint(long dtimNanos) {
    if (!(medium instanceof SharedMedium shared)) {
      throw new IllegalStateException(
          "An access point needs a channel; call wifi or sharedMedium first.");
    }
    shared.useAccessPoint(dtimNanos);
  }

  public long busyNanos(String id) {
    return station(id).radio.busyNanos(events.nowNanos());
  }

  public void cutOffAll(long nanos) {
    outageUntilNanos = Math.max(outageUntilNanos, events.nowNanos() + nanos);
  }

  public void cutOff(String id, long nanos) {
    Station station = station(id);
    station.outageUntilNanos = Math.max(station.outageUntilNanos, events.nowNanos() + nanos);
  }

  boolean isCutOff(Station station) {
    return events.nowNanos() < Math.max(outageUntilNanos, station.outageUntilNanos);
  }

  /** Sets the chance of delivery in each direction, whatever the range. */
  public void link(String a, String b, double aToB, double bToA) {
    station(a).linkTo(station(b)).delivery = aToB;
    station(b).linkTo(station(a)).delivery = bToA;
  }

  public void setLatency(String a, String b, long nanos) {
    station(a).linkTo(station(b)).latencyNanos = nanos;
    station(b).linkTo(station(a)).latencyNanos = nanos;
  }

  public void place(String id, Point position) {
    positions.place(station(id), position, null);
  }

  /** Has a station follow the movement, which takes the time since the simulation began. */
  public void move(String id, Function<Duration, Point> movement) {
    positions.place(station(id), movement.apply(Duration.ofNanos(events.nowNanos())), movement);
  }

  public Subscription tap(BiConsumer<String, ByteBuffer> listener) {
    taps.add(listener);
    return () -> taps.remove(listener);
  }

  public long bytesSent() {
    return bytesSent;
  }

  public long datagramsSent() {
    return datagramsSent;
  }

  /** Sends to one station, or to all if that is null. Returns false if the send queue is full. */
  boolean send(Station from, @Nullable Station to, ByteBuffer datagram) {
    if (medium != null && !medium.offer(from, to, datagram)) {
      return false;
    }
    int size = datagram.remaining() + (modulation() == null ? IP_AND_UDP_HEADER_BYTES : 0);
    bytesSent += size;
    from.bytesSent += size;
    datagramsSent++;
    taps.forEach(tap -> tap.accept(from.id, datagram.asReadOnlyBuffer()));
    if (medium == null) {
      propagate(from, positions.inRangeOf(from), other -> to == null || to == other, datagram);
    }
    return true;
  }

  Collection<Station> stations() {
    return stations.values();
  }

  List<Station> inRangeOf(Station from) {
    return positions.inRangeOf(from);
  }

  /** Returns the stations that the sender's signal reaches, whether or not they can read it. */
  static List<Station> reachedBy(Station from, List<Station> inRange) {
    if (from.links.isEmpty()) {
      return inRange;
    }
    List<Station> reached = new ArrayList<>(inRange);
    from.liveLinks.forEach(
        (other, link) -> {
          if (!Double.isNaN(link.delivery)) {
            reached.remove(other);
            if (link.delivery > 0) {
              reached.add(other);
            }
          }
        });
    return reached;
  }

  /** Gives each listening station its chance to get the datagram, after the link's latency. */
  void propagate(
      Station from, List<Station> inRange, Predicate<Station> listens, ByteBuffer datagram) {
    List<Station> atDefaultLatency = new ArrayList<>();
    for (Station other : inRange) {
      if (listens.test(other) && !from.links.containsKey(other) && arrives(radioDelivery)) {
        atDefaultLatency.add(other);
      }
    }
    from.liveLinks.forEach(
        (other, link) -> {
          double byRadio =
              Double.isNaN(link.delivery) && inRange.contains(other) ? radioDelivery : 0;
          if (listens.test(other)
              && arrives(Double.isNaN(link.delivery) ? byRadio : link.delivery)) {
            if (link.latencyNanos == DEFAULT_LATENCY_NANOS) {
              atDefaultLatency.add(other);
            } else {
              deliver(from, List.of(other), datagram, link.latencyNanos);
            }
          }
        });
    deliver(from, atDefaultLatency, datagram, DEFAULT_LATENCY_NANOS);
  }

  /** Draws whether one signal survives the loss between two stations. */
  boolean carries(Station from, Station to) {
    if (isCutOff(from) || isCutOff(to)) {
      return false;
    }
    Station.Link link = from.links.get(to);
    if (link != null && !Double.isNaN(link.delivery)) {
      return arrives(link.delivery);
    }
    return inRangeOf(from).contains(to) && arrives(radioDelivery);
  }

  private boolean arrives(double chance) {
    return chance >= 1 || (chance > 0 && random.nextDouble() < chance);
  }

  /** Hands a station the datagram after the link's latency. */
  void deliver(Station from, Station to, ByteBuffer datagram) {
    Station.Link link = from.links.get(to);
    deliver(from, List.of(to), datagram, link == null ? DEFAULT_LATENCY_NANOS : link.latencyNanos);
  }

  private void deliver(
      Station from, List<Station> receivers, ByteBuffer datagram, long latencyNanos) {
    if (!receivers.isEmpty() && !isCutOff(from)) {
      events.after(
          latencyNanos,
          () -> {
            for (Station receiver : receivers) {
              if (receiver.transport != null && !isCutOff(receiver)) {
                receiver.transport.deliver(from, datagram);
              }
            }
          });
    }
  }
}
