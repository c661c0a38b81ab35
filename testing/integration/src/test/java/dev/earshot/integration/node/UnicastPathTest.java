package dev.earshot.integration.node;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.spi.Transport;
import dev.earshot.testkit.TestNetwork;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiPredicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A LAN on which multicast passes everywhere, and unicast may not. */
@SuppressWarnings("FutureReturnValueIgnored") // Most messages are sent only for their traffic.
class UnicastPathTest {
  private static final Duration IN_TIME = ofSeconds(6);

  private final TestNetwork net = new TestNetwork(1);
  private final Random random = new Random(1);
  private final Map<String, Transport.Receiver> receivers = new TreeMap<>();
  private BiPredicate<String, String> isBlocked = (from, to) -> false;

  /** Has b hear a also from a second address, to which nothing gets back. */
  private boolean hasOneWayAddress;

  private double oneWayLeads = 1;

  private boolean refusesBlocked;
  private Duration latency = ofMillis(1);
  private double loss;
  private int blockedUnicasts;
  private int multicasts;

  private final class Port implements Transport {
    private final String id;

    Port(String id) {
      this.id = id;
    }

    @Override
    public void open(Receiver receiver) {
      receivers.put(id, receiver);
    }

    @Override
    public boolean broadcast(ByteBuffer datagram) {
      multicasts++;
      receivers.keySet().stream().filter(to -> !to.equals(id)).forEach(to -> pass(to, datagram));
      if (id.equals("a") && hasOneWayAddress) {
        Duration delay =
            random.nextDouble() < oneWayLeads ? Duration.ZERO : latency.multipliedBy(2);
        ByteBuffer copy = datagram.duplicate();
        net.sim.scheduler().after(delay, () -> receivers.get("b").receive("one-way", copy));
      }
      return true;
    }

    @Override
    public boolean broadcastTo(Object to, ByteBuffer datagram) {
      if (receivers.containsKey(to)) {
        pass((String) to, datagram);
      }
      return true;
    }

    @Override
    public boolean unicast(Object to, ByteBuffer datagram) {
      if (!receivers.containsKey(to) || isBlocked.test(id, (String) to)) {
        blockedUnicasts++;
        return !refusesBlocked;
      }
      pass((String) to, datagram);
      return true;
    }

    @Override
    public void close() {}

    private void pass(String to, ByteBuffer datagram) {
      ByteBuffer copy = datagram.duplicate();
      if (random.nextDouble() >= loss) {
        net.sim.scheduler().after(latency, () -> receivers.get(to).receive(id, copy));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLookupEndsAndAMessageArrivesWhereUnicastIsBlocked(boolean refuses) {
    refusesBlocked = refuses;
    isBlocked = (from, to) -> !from.equals("w") && !to.equals("w");
    startLan("a", "b", "w");
    net.node("w").publish(Offer.of("printer", "v"));
    net.run(5);

    assertThat(net.sim.await(net.node("a").lookup("printer"), IN_TIME)).hasSize(1);
    net.sim.await(send("a", "b"), IN_TIME);

    net.run(3);
    assertThat(net.meter("a", "unicast.unanswered")).isOne();
    assertThat(net.total("unicast.unanswered")).isEqualTo(2);
    assertThat(net.node("a").diagnostics().warnings())
        .singleElement()
        .asString()
        .contains("\"b\"", "firewall", "faster");
    assertThat(net.node("w").diagnostics().warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"a", "b"})
  void oneDirectionThatBreaksLaterFallsBackAlone(String broken) {
    startLan("a", "b");
    talk(10);
    isBlocked = (from, to) -> from.equals(broken);

    net.sim.await(send("a", "b"), IN_TIME);

    talk(10);
    assertThat(net.meter(broken, "unicast.unanswered")).isOne();
    assertThat(net.total("unicast.fallbacks")).isOne();
  }

  @Test
  void unicastIsTriedEverMoreRarelyAndTakenUpAgain() {
    isBlocked = (from, to) -> true;
    startLan("a", "b");
    talk(120);
    blockedUnicasts = 0;
    talk(120);
    assertThat(blockedUnicasts).isBetween(8, 32);

    isBlocked = (from, to) -> false;
    talk(70);
    assertThat(net.total("unicast.fallbacks")).isZero();
    assertThat(net.total("unicast.unanswered")).isEqualTo(2);
  }

  @Test
  void anotherAddressOfTheNeighbourIsTakenAndKeptWithoutAWarning() {
    startLan("a", "b");
    hasOneWayAddress = true;
    net.run(20);

    net.sim.await(send("b", "a"), IN_TIME);

    talk(60);
    assertThat(net.total("unicast.unanswered")).isOne();
    assertThat(net.total("unicast.fallbacks")).isZero();
    assertThat(net.node("b").diagnostics().warnings()).isEmpty();
  }

  @Test
  void aDeadAddressThatIsOftenTheSoonerCostsOneDelayAtMost() {
    hasOneWayAddress = true;
    oneWayLeads = 0.6;
    startLan("a", "b");
    int late = 0;
    for (int i = 0; i < 100; i++) {
      CompletableFuture<?> sent = send("b", "a");
      late += net.sim.runUntil(sent::isDone, ofMillis(100)) ? 0 : 1;
      net.sim.await(sent, IN_TIME);
      net.run(1);
    }
    assertThat(late).isLessThan(2);
  }

  @Test
  void aFallbackTakesEveryWayByWhichTheNeighbourMayBeReached() {
    isBlocked = (from, to) -> true;
    startLan("a", "b");
    hasOneWayAddress = true;
    talk(20);
    for (int i = 0; i < 60; i++) {
      net.sim.await(send("b", "a"), ofMillis(500));
      net.run(1);
    }
    assertThat(net.meter("b", "unicast.fallbacks")).isOne();
  }

  @Test
  void aFallbackToANeighbourAtOneAddressGoesNowhereElse() {
    isBlocked = (from, to) -> true;
    startLan("a", "b");
    talk(120);
    multicasts = 0;
    talk(100);
    assertThat(multicasts).as("beacons, and none of 200 datagrams").isBetween(98, 110);
  }

  @Test
  void anIdleNodeSendsOnlyBeaconsDuringAFallback() {
    isBlocked = (from, to) -> true;
    startLan("a", "b");
    talk(10);
    net.run(20);
    assertThat(net.total("unicast.fallbacks")).isEqualTo(2);
    assertThat(net.growth("datagrams.sent", 200)).isBetween(198L, 202L);
    net.close("b");
    assertThat(net.run(1).total("unicast.fallbacks")).isZero();
  }

  @Test
  void aPathThatWorksIsProvedWithoutADatagramOfItsOwn() {
    startLan("a", "b");
    talk(10);
    multicasts = 0;
    talk(100);
    assertThat(multicasts).as("beacons, and no echo").isBetween(98, 102);
  }

  @Test
  void aRoomOfIsolatedClientsLooksUpInTime() {
    isBlocked = (from, to) -> true;
    startLan(TestNetwork.ids(20));
    net.nodes.forEach((id, node) -> node.publish(Offer.of("printer", id)));
    net.run(5);
    assertThat(net.sim.await(net.node("n0").lookup("printer"), IN_TIME)).hasSize(20);
  }

  @Test
  void aDeadPathIsFoundOnASlowLink() {
    latency = ofMillis(450);
    startLan("a", "b");
    talk(10);
    isBlocked = (from, to) -> true;
    send("a", "b");
    assertThat(net.sim.runUntil(() -> net.meter("a", "unicast.unanswered") > 0, ofSeconds(10)))
        .isTrue();
  }

  @Test
  void aDeadPathIsFoundThroughLoss() {
    loss = 0.2;
    startLan("a", "b");
    talk(10);
    isBlocked = (from, to) -> true;
    send("a", "b");
    assertThat(net.sim.runUntil(() -> net.meter("a", "unicast.unanswered") > 0, ofSeconds(10)))
        .isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 450})
  void lossAndDelayAreNotTakenForADeadPath(int millis) {
    latency = ofMillis(millis);
    startLan("a", "b", "w");
    loss = 0.5;
    talk(600);
    assertThat(net.total("unicast.unanswered")).isZero();
  }

  @Test
  void aStallIsNotTakenForADeadPath() {
    net.chain("a", "b").run(10);
    net.node("b").messages().onMessage("t", message -> {});
    for (int i = 0; i < 20; i++) {
      send("a", "b");
      net.sim.pause(i % 2 == 0 ? "a" : "b", ofSeconds(4));
      talk(8);
    }
    assertThat(net.total("unicast.unanswered")).isZero();
  }

  @Test
  void aFullChannelIsNotTakenForADeadPath() {
    net.sim.sharedMedium(250_000);
    net.sim.radio(100, 0);
    String[] ids = TestNetwork.ids(8);
    for (int i = 0; i < ids.length; i++) {
      net.sim.place(ids[i], i, 0);
      net.start(ids[i]).messages().onMessage("t", message -> {});
    }
    net.run(10);
    for (int i = 0; i < ids.length; i++) {
      NodeId next = NodeId.of(ids[(i + 1) % ids.length]);
      for (int n = 0; n < 4; n++) {
        net.node(ids[i]).messages().send(next, "t", new byte[60_000], ofSeconds(90));
      }
    }
    net.run(60);
    assertThat(net.meter("n0", "channel.load")).isGreaterThan(35);
    assertThat(net.total("unicast.unanswered")).isZero();
  }

  private void startLan(String... ids) {
    for (String id : ids) {
      Earshot node = net.sim.inVirtualTime(net.builder(id)).transport(new Port(id)).start();
      node.messages().onMessage("t", message -> {});
      net.nodes.put(id, node);
    }
    net.run(20);
  }

  /** Has a send b one message a second. */
  private void talk(int seconds) {
    for (int i = 0; i < seconds; i++) {
      send("a", "b");
      net.run(1);
    }
  }

  private CompletableFuture<?> send(String from, String to) {
    return net.node(from).messages().send(NodeId.of(to), "t", new byte[1], ofSeconds(60));
  }
}
