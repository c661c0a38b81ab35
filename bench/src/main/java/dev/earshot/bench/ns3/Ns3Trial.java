package dev.earshot.bench.ns3;

import dev.earshot.Earshot;
import dev.earshot.bench.air.Trial;
import dev.earshot.sim.Movement;
import dev.earshot.spi.Transport;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * A trial whose nodes run in the simulation's time, and whose datagrams cross ns-3.
 *
 * <p>The two take turns: the nodes run for a step, and then ns-3 runs through the same step with
 * each datagram sent at its exact time. A node reads a datagram one step after its radio got it,
 * which is the latency of a link in Earshot's own simulator too.
 */
final class Ns3Trial extends Trial {
  static final Duration STEP = Duration.ofMillis(1);
  private static final Duration POSITION_INTERVAL = Duration.ofMillis(100);
  private static final int IP_AND_UDP_HEADER_BYTES = 28;

  /** This is ample, since ns-3 drops what has waited half a second for the channel. */
  private static final Duration DATAGRAM_LIFETIME = Duration.ofSeconds(30);

  final Channel channel;

  private final Duration step;
  private final Instant began = sim.now();
  private final Map<String, Integer> numbers = new HashMap<>();
  private final Map<Integer, Transport.Receiver> receivers = new HashMap<>();
  private final Map<Long, ByteBuffer> inFlight = new HashMap<>();
  private long datagramsSent;
  private long bytesSent;

  Ns3Trial(Setup setup, Path program, Duration step) {
    super(setup);
    this.step = step;
    channel = new Channel(program, setup);
    sim.scheduler().every(step, () -> channel.runUntil(elapsed().toNanos()).forEach(this::deliver));
  }

  /** Does nothing, since ns-3's channel is shared from the start. */
  @Override
  public void shareChannel() {}

  @Override
  public void move(String id, Movement movement) {
    Runnable update = () -> channel.place(numberOf(id), movement.at(elapsed()));
    update.run();
    sim.scheduler().every(POSITION_INTERVAL, update);
  }

  @Override
  protected Earshot launch(String id, Earshot.Builder builder) {
    return sim.inVirtualTime(builder).transport(new Radio(numberOf(id))).start();
  }

  @Override
  public long bytesSent() {
    return bytesSent;
  }

  @Override
  public void close() {
    channel.close();
  }

  private int numberOf(String id) {
    return numbers.computeIfAbsent(id, first -> numbers.size());
  }

  Duration elapsed() {
    return Duration.between(began, sim.now());
  }

  private void deliver(Channel.Arrival arrival) {
    ByteBuffer datagram = Objects.requireNonNull(inFlight.get(arrival.id()), "An expired datagram");
    Transport.Receiver receiver = receivers.get(arrival.to());
    if (receiver != null) {
      sim.scheduler()
          .after(
              step.plusNanos(arrival.nanos()).minus(elapsed()),
              () -> receiver.receive(arrival.from(), datagram.duplicate()));
    }
  }

  /** Never says that it is full, so a node gets no hint of the channel's load from it. */
  private final class Radio implements Transport {
    private final int number;

    Radio(int number) {
      this.number = number;
    }

    @Override
    public void open(Receiver receiver) {
      receivers.put(number, receiver);
    }

    @Override
    public boolean broadcast(ByteBuffer datagram) {
      return unicast(Channel.ALL, datagram);
    }

    @Override
    public boolean unicast(Object address, ByteBuffer datagram) {
      long id = datagramsSent++;
      int bytes = datagram.remaining() + IP_AND_UDP_HEADER_BYTES;
      bytesSent += bytes;
      inFlight.put(id, datagram.duplicate());
      sim.scheduler().after(DATAGRAM_LIFETIME, () -> inFlight.remove(id));
      channel.send(elapsed().toNanos(), number, (Integer) address, id, bytes);
      return true;
    }

    @Override
    public void close() {
      receivers.remove(number);
    }
  }
}
