package dev.earshot.sim;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.sim.radio.Impairments;
import dev.earshot.sim.radio.RadioNetwork;
import dev.earshot.sim.radio.SimulatedTransport;
import dev.earshot.sim.radio.Station;
import dev.earshot.sim.time.Durations;
import dev.earshot.sim.time.EventQueue;
import dev.earshot.sim.time.SimulatedHost;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Host;
import dev.earshot.spi.Limits;
import dev.earshot.toolkit.radio.LoRa;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;

/**
 * A network of real nodes in virtual time. One seed gives one run, byte for byte.
 *
 * <p>Time moves only inside {@link #run}, {@link #runUntil} and {@link #await}, which is also where
 * listeners and futures fire. A listener's exception fails that call. Links and positions belong to
 * ids, which may start later, and again. A simulation and its nodes are for one thread.
 */
public final class Simulation {
  private static final Instant EPOCH = Instant.parse("2026-01-01T00:00:00Z");

  private final EventQueue events = new EventQueue();
  private final SplittableRandom random;
  private final RadioNetwork network;
  private final Impairments impairments;
  private int maxDatagram = Limits.DATAGRAM_BYTES;
  private boolean hasStartedNode;

  private Simulation(long seed) {
    random = new SplittableRandom(Hashes.mix(seed));
    network = new RadioNetwork(events, random.split());
    impairments = new Impairments(events, new SplittableRandom(Hashes.of(seed, 1)));
  }

  /** Returns an empty network whose every chance is drawn from the seed. */
  public static Simulation seeded(long seed) {
    return new Simulation(seed);
  }

  /**
   * Starts a node, in place of its transport, system properties and environment.
   *
   * @throws IllegalStateException if a node with that id is running
   */
  public Earshot start(Earshot.Builder builder) {
    SimulatedHost host = new SimulatedHost(events, random.split(), EPOCH);
    SimulatedTransport transport = new SimulatedTransport(network, impairments, host, maxDatagram);
    Earshot node = builder.with(Host.class, host).transport(transport).start();
    Station station = network.station(node.id().value());
    if (station.transport != null) {
      node.close();
      throw new IllegalStateException(
          "The node " + node.id() + " is running already; close or crash it first.");
    }
    transport.attachTo(station);
    hasStartedNode = true;
    return node;
  }

  /**
   * Has the builder's node run in this simulation's time, but on the app's own transport, and
   * returns the builder, which is then good for one start. The transport must hand datagrams over
   * from the {@link #scheduler()}, never inside a send. Links, faults and counts do not apply.
   */
  public Earshot.Builder inVirtualTime(Earshot.Builder builder) {
    return builder.with(Host.class, new SimulatedHost(events, random.split(), EPOCH));
  }

  /** Stops a node without a goodbye. Its listeners hear no more, and its futures stay open. */
  public void crash(String id) {
    running(id).crash();
  }

  /** Forgets an id that is not running: its links, its position and its count of bytes. */
  public void remove(String id) {
    if (network.station(id).transport != null) {
      throw new IllegalStateException("The node " + id + " is running; close or crash it first.");
    }
    network.remove(NodeId.of(id));
  }

  /** Links two ids without loss. */
  public void link(String a, String b) {
    link(a, b, 1, 1);
  }

  /** Sets the chance that a datagram arrives, each way, whatever the range. 0 and 0 unlink. */
  public void link(String a, String b, double aToB, double bToA) {
    requireChance(aToB);
    requireChance(bToA);
    if (network.station(a) == network.station(b)) {
      throw new IllegalArgumentException("The node " + a + " cannot be linked to itself.");
    }
    network.link(a, b, aToB, bToA);
  }

  /** Sets how long a datagram takes between two ids, either way. The default is 1 ms. */
  public void latency(String a, String b, Duration latency) {
    network.setLatency(a, b, Durations.nanos(latency));
  }

  /** Lets ids that have a position hear each other within the range, losing that share. */
  public void radio(double rangeMetres, double loss) {
    requireChance(loss);
    if (!(rangeMetres > 0 && Double.isFinite(rangeMetres))) {
      throw new IllegalArgumentException("The range must be above 0 m, not " + rangeMetres);
    }
    network.setRadio(rangeMetres, 1 - loss);
  }

  /**
   * Has all nodes share one channel of that bit rate from now on. A datagram then takes time to
   * send, waits while its sender hears another, and is lost wherever two overlap, as they do when
   * the senders cannot hear each other. Links and the radio still say who hears whom, and add their
   * own loss and latency. Without this call, the network carries any amount at once.
   */
  public void sharedMedium(long bitsPerSecond) {
    requireBitRate(bitsPerSecond);
    network.shareMedium(bitsPerSecond);
  }

  /**
   * Has all nodes share one channel as {@link #sharedMedium} does, and in its place, but by the
   * rules of 802.11. A unicast is acknowledged, and is sent up to 7 times, with a back-off that
   * doubles; its receiver gets it once. A multicast is sent once, at its own rate, which is also
   * that of acknowledgements. A link's loss applies to each attempt and each acknowledgement.
   *
   * @throws IllegalArgumentException if a rate is not above 0, or multicast is the faster one
   */
  public void wifi(long unicastBitsPerSecond, long multicastBitsPerSecond) {
    requireWifiRates(unicastBitsPerSecond, multicastBitsPerSecond);
    network.useWifi(unicastBitsPerSecond, multicastBitsPerSecond);
  }

  /**
   * Has every datagram go by way of an access point from now on, and so cross the channel twice. It
   * goes there as a unicast. The access point passes a unicast on at once, and holds a multicast
   * until its next DTIM beacon, or not at all if the interval is zero. It drops what overflows its
   * queue. All nodes hear it, but links and the radio still say who gets whose datagrams.
   *
   * @throws IllegalStateException unless {@link #wifi} or {@link #sharedMedium} was called before
   */
  public void accessPoint(Duration dtimInterval) {
    network.useAccessPoint(Durations.nanos(dtimInterval));
  }

  /** Does what {@link #lora(String, boolean)} does, without carrier sense. */
  public void lora(String preset) {
    lora(preset, false);
  }

  /**
   * Has all nodes share one LoRa channel, in the place of any other. A datagram has 255 bytes at
   * most, and takes the time of LoRa's formula. A radio hears nothing while it sends, and two
   * signals that overlap at a receiver are both lost. Each node's transport tells it the rate and
   * the airtime; the duty is the node's setting {@code link.duty}.
   *
   * @param preset a name such as {@code LongFast}, or a modulation such as {@code SF7BW125}
   * @param sensesCarrier whether a radio waits while it hears another
   * @throws IllegalArgumentException if the preset is unknown; the message lists the known ones
   * @throws IllegalStateException if a node has been started, since it has asked for its rate
   */
  public void lora(String preset, boolean sensesCarrier) {
    LoRa modulation = LoRa.named(preset);
    if (hasStartedNode) {
      throw new IllegalStateException("Call lora before the first node starts.");
    }
    network.useLoRa(modulation, sensesCarrier);
  }

  /** Puts an id at a fixed position, in metres. */
  public void place(String id, double x, double y) {
    network.place(id, Position.of(x, y).point);
  }

  /** Has an id follow the movement, whose time is that since the simulation began. */
  public void move(String id, Movement movement) {
    network.move(id, elapsed -> movement.at(elapsed).point);
  }

  /** Sets the largest datagram of the nodes that start from now on, from 200 to 1,200 bytes. */
  public void maxDatagram(int bytes) {
    if (bytes < Limits.MIN_DATAGRAM_BYTES || bytes > Limits.DATAGRAM_BYTES) {
      throw new IllegalArgumentException("A datagram takes 200 to 1,200 bytes, not " + bytes);
    }
    maxDatagram = bytes;
  }

  /** Has that share of all datagrams arrive twice. */
  public void duplicate(double chance) {
    requireChance(chance);
    impairments.duplication = chance;
  }

  /** Has that share of all datagrams arrive cut short, or with a byte changed. */
  public void corrupt(double chance) {
    requireChance(chance);
    impairments.corruption = chance;
  }

  /** Has that share of all datagrams arrive late, by up to the delay. */
  public void reorder(double chance, Duration longestDelay) {
    requireChance(chance);
    impairments.maxDelayNanos = Durations.nanos(longestDelay);
    impairments.reordering = chance;
  }

  /**
   * Stops a running node for that long, as a suspended process is. Its clocks run on. Afterwards
   * its overdue timers fire, and then it reads the first 256 datagrams that came meanwhile.
   */
  public void pause(String id, Duration duration) {
    running(id).pause(Durations.nanos(duration));
  }

  /**
   * Has each task of a running node take that long from now on: a timer, a datagram that arrives or
   * the app's calls that are waiting. Tasks wait their turn, so timers run late. Zero ends it, as a
   * restart does.
   */
  public void slowCpu(String id, Duration perTask) {
    running(id).host.slowDown(Durations.nanos(perTask));
  }

  /** Loses every datagram for that long, from now on. The nodes run on, and are not told. */
  public void outage(Duration duration) {
    network.cutOffAll(Durations.nanos(duration));
  }

  /** Loses every datagram from or to one id for that long, as if it were out of range. */
  public void outage(String id, Duration duration) {
    network.cutOff(id, Durations.nanos(duration));
  }

  /** Returns what a running node's wall clock shows: {@link #now()}, unless it was stepped. */
  public Instant wallClock(String id) {
    return running(id).host.wall();
  }

  /** Steps a running node's wall clock, forwards or back. */
  public void stepClock(String id, Duration step) {
    running(id).host.stepClock(step);
  }

  /** Shows the listener every datagram that is sent, with its sender's id. */
  public Subscription tap(BiConsumer<String, ByteBuffer> listener) {
    return network.tap(Objects.requireNonNull(listener, "listener"));
  }

  /** Hands a running node any bytes, as if they had come from that address. */
  public void inject(String from, String to, ByteBuffer datagram) {
    running(to).deliver(network.station(from), datagram);
  }

  /** Lets that much time pass. */
  public void run(Duration duration) {
    events.run(Durations.nanos(duration), () -> false);
  }

  /** Lets time pass until the condition holds or the limit is over, and tells whether it holds. */
  public boolean runUntil(BooleanSupplier condition, Duration limit) {
    return events.run(Durations.nanos(limit), condition);
  }

  /**
   * Lets time pass until the future completes, and returns its value.
   *
   * @throws CompletionException if it fails, as {@code join()} does
   * @throws IllegalStateException if it is still open after the limit
   */
  public <T> T await(CompletableFuture<T> future, Duration limit) {
    if (!runUntil(future::isDone, limit)) {
      throw new IllegalStateException("The future did not complete in " + limit + ".");
    }
    return future.join();
  }

  /** Returns the virtual time, which begins at the start of 2026. */
  public Instant now() {
    return EPOCH.plusNanos(events.nowNanos());
  }

  /** Returns timers in virtual time, for the app under test. */
  public Scheduler scheduler() {
    return new Scheduler(events);
  }

  /**
   * Returns the bytes that all nodes have sent, with 28 of IPv4 and UDP header a datagram but on
   * LoRa.
   */
  public long bytesSent() {
    return network.bytesSent();
  }

  /** Returns the bytes that all runs of one id have sent, counted as {@link #bytesSent()} does. */
  public long bytesSent(String id) {
    return network.station(id).bytesSent;
  }

  /** Returns the datagrams that all nodes have sent. */
  public long datagramsSent() {
    return network.datagramsSent();
  }

  /**
   * Returns for how long the shared channel has been busy at an id so far, with its own signals and
   * all that reach it. Its growth over a period, divided by the period, is the channel's load
   * there. It is zero without {@link #wifi}, {@link #sharedMedium} or {@link #lora}.
   */
  public Duration busyTime(String id) {
    return Duration.ofNanos(network.busyNanos(id));
  }

  /** Returns for how long the {@link #lora} radio of an id has sent, over all its runs. */
  public Duration airtime(String id) {
    return Duration.ofNanos(network.station(id).airtime.totalNanos());
  }

  /** Returns the most {@link #airtime} that an id has had within any one hour so far. */
  public Duration airtimeInBusiestHour(String id) {
    return Duration.ofNanos(network.station(id).airtime.busiestHourNanos());
  }

  RadioNetwork network() {
    return network;
  }

  private SimulatedTransport running(String id) {
    SimulatedTransport transport = network.station(id).transport;
    if (transport == null) {
      throw new IllegalArgumentException("No node " + id + " is running.");
    }
    return transport;
  }

  static void requireWifiRates(long unicast, long multicast) {
    requireBitRate(unicast);
    requireBitRate(multicast);
    if (multicast > unicast) {
      throw new IllegalArgumentException(
          "The multicast rate, %s, cannot be above the unicast rate, %s."
              .formatted(multicast, unicast));
    }
  }

  private static void requireBitRate(long bitsPerSecond) {
    if (bitsPerSecond <= 0) {
      throw new IllegalArgumentException("The bit rate must be above 0, not " + bitsPerSecond);
    }
  }

  private static void requireChance(double chance) {
    if (!(chance >= 0 && chance <= 1)) {
      throw new IllegalArgumentException("A chance runs from 0 to 1, not " + chance);
    }
  }
}
