package dev.earshot.udp;

import static io.vertx.core.transport.Transport.EPOLL;
import static io.vertx.core.transport.Transport.IO_URING;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.earshot.spi.InterfaceSurvey;
import dev.earshot.spi.Transport;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Real sockets of each kind, on loopback alone. The native kinds run on an app's Vert.x. */
@ParameterizedClass
@ValueSource(strings = {"jdk", "vertx", "epoll", "io_uring"})
@Timeout(60)
class UdpTransportTest {
  private record Heard(Object from, String text) {}

  private final int port = freePort();
  private final List<Station> stations = new ArrayList<>();
  private final String kind;
  private Vertx vertx;

  UdpTransportTest(String kind) {
    this.kind = kind;
  }

  @BeforeEach
  void startANativeVertx() {
    if (!kind.equals("jdk") && !kind.equals("vertx")) {
      var system = kind.equals("epoll") ? EPOLL : IO_URING;
      assumeTrue(system != null && system.available(), "This host has no " + kind);
      vertx =
          Vertx.builder()
              .with(new VertxOptions().setEventLoopPoolSize(1))
              .withTransport(system)
              .build();
      assertThat(vertx.isNativeTransportEnabled()).isTrue();
    }
  }

  private void useAnAppsVertx() {
    assumeFalse(kind.equals("jdk"));
    if (vertx == null) {
      vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    }
  }

  private final class Station {
    final BlockingQueue<Heard> inbox = new LinkedBlockingQueue<>();
    final FakeContext node;
    final Transport transport;

    Station(String... pairs) {
      Map<String, String> settings = new HashMap<>();
      settings.put("udp.interfaces", "127.0.0.1");
      settings.put("udp.port", "" + port);
      settings.put("udp.sockets", kind.equals("jdk") ? "jdk" : "auto");
      for (int i = 0; i < pairs.length; i += 2) {
        settings.put(pairs[i], pairs[i + 1]);
      }
      node = new FakeContext(settings, vertx);
      transport = new UdpProvider().create(node.context);
      stations.add(this);
      transport.open((from, bytes) -> inbox.add(new Heard(from, UTF_8.decode(bytes).toString())));
    }

    boolean broadcast(String text) {
      return transport.broadcast(UTF_8.encode(text));
    }

    Object expect(String text) throws InterruptedException {
      Heard heard = inbox.take();
      assertThat(heard.text()).isEqualTo(text);
      return heard.from();
    }
  }

  @AfterEach
  void close() {
    stations.forEach(station -> station.transport.close());
    if (vertx != null) {
      vertx.close().await();
    }
  }

  @Test
  void aBroadcastReachesTheOthersAndAUnicastOnlyItsAddressee() throws Exception {
    Station a = new Station();
    Station b = new Station();
    Station c = new Station();

    a.broadcast("hello");
    c.expect("hello");
    b.transport.unicast(b.expect("hello"), UTF_8.encode("for a"));
    a.expect("for a");
    b.broadcast("end");

    c.expect("end");
    a.expect("end");
  }

  @Test
  void oneSideListingTheOtherIsEnough() throws Exception {
    Station hub = new Station("udp.group", "none");
    Station caller = calling("localhost:" + port);

    caller.broadcast("is anyone there?");
    hub.transport.unicast(hub.expect("is anyone there?"), UTF_8.encode("for you"));
    caller.transport.unicast(caller.expect("for you"), UTF_8.encode("thanks"));
    hub.expect("thanks");
    hub.broadcast("for all");

    caller.expect("for all");
    assertThat(hub.node.gauges.get("udp.peers").getAsLong()).isOne();
  }

  @Test
  void anAddressGetsNoMoreThanItSentUntilItHasProvedItself() throws Exception {
    Station hub = new Station("udp.group", "none");
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (DatagramSocket victim = new DatagramSocket(0, loopback)) {
      DatagramPacket packet = new DatagramPacket(new byte[1_200], 1_200);
      byte[] call = "a call in its name".getBytes(UTF_8);
      for (int i = 0; i < 3; i++) {
        victim.send(new DatagramPacket(call, call.length, loopback, port));
        hub.transport.unicast(hub.expect("a call in its name"), UTF_8.encode("u".repeat(1_000)));
        hub.broadcast("b".repeat(1_100));
      }
      victim.receive(packet);
      assertThat(packet.getLength()).isEqualTo(CookieMessage.BYTES);
      byte[] answer = Arrays.copyOf(packet.getData(), CookieMessage.BYTES);
      answer[1] = 2;
      answer[9] ^= 1;
      victim.send(new DatagramPacket(answer, answer.length, loopback, port));
      victim.setSoTimeout(300);
      assertThatThrownBy(
              () -> {
                do {
                  victim.receive(packet);
                } while (packet.getLength() == CookieMessage.BYTES);
              })
          .isInstanceOf(SocketTimeoutException.class);
      assertThat(hub.node.gauges.get("udp.peers").getAsLong()).isZero();

      answer[9] ^= 1;
      victim.send(new DatagramPacket(answer, answer.length, loopback, port));
      victim.setSoTimeout(0);
      do {
        victim.receive(packet);
      } while (packet.getLength() != 1_000);
    }
  }

  @Test
  void aNodeInItsOwnListDoesNotHearItself() throws Exception {
    Station hub = new Station("udp.group", "none", "udp.peers", "127.0.0.1");
    Station caller = calling("127.0.0.1:" + port);

    hub.broadcast("me");
    caller.broadcast("another");

    hub.expect("another");
  }

  @Test
  void aPeerThatNeverAnswersGetsATrickle() {
    Station caller = calling("127.0.0.1:" + port);

    for (int i = 0; i < 100; i++) {
      caller.broadcast("bulk");
    }

    assertThat(caller.node.counts.get("udp.datagrams.skipped"))
        .isBetween(50L, 100L - Recipients.SILENT_COPIES_PER_SECOND);
  }

  @Test
  void whatWasAcceptedGetsOutBeforeTheSocketsClose() throws Exception {
    Station stays = new Station();
    Station leaves = new Station();

    for (int i = 0; i < 50; i++) {
      leaves.broadcast("goodbye " + i);
    }
    Thread.currentThread().interrupt();
    leaves.transport.close();

    assertThat(Thread.interrupted()).isTrue();
    for (int i = 0; i < 50; i++) {
      stays.expect("goodbye " + i);
    }
  }

  @Test
  void aFullSocketRefusesUnicastsButTakesABeacon() throws Exception {
    useAnAppsVertx();
    Station a = new Station();
    Station b = new Station();
    b.broadcast("hello");
    Object address = a.expect("hello");
    a.transport.unicast(address, UTF_8.encode("proven"));
    b.expect("proven");
    CompletableFuture<Void> resume = new CompletableFuture<>();
    vertx.runOnContext(unused -> resume.join());

    int accepted = 0;
    while (accepted < 1000 && a.transport.unicast(address, ByteBuffer.allocate(100))) {
      accepted++;
    }
    boolean tookBeacon = a.broadcast("beacon");
    resume.complete(null);

    assertThat(accepted).isBetween(100, 200);
    assertThat(tookBeacon).isTrue();
  }

  @Test
  void itOpensAndClosesOnTheAppsEventLoopAndOutlivesTheVerticle() throws Exception {
    useAnAppsVertx();
    Station outside = new Station();
    String verticle =
        vertx
            .deployVerticle(context -> Future.succeededFuture(new Station().broadcast("hi")))
            .await();
    Station inside = stations.get(1);
    outside.expect("hi");
    vertx.undeploy(verticle).await();
    CountDownLatch closed = new CountDownLatch(1);

    vertx.runOnContext(
        unused -> {
          inside.broadcast("goodbye");
          inside.transport.close();
          closed.countDown();
        });

    outside.expect("goodbye");
    assertThat(closed.await(30, SECONDS)).isTrue();
    assertThat(vertx.timer(1).map("alive").await()).isEqualTo("alive");
  }

  @Test
  void aClosedVertxFailsSendsQuietlyAndAStartLoudly() {
    useAnAppsVertx();
    Station early = new Station();
    vertx.close().await();

    assertThat(early.broadcast("lost")).isTrue();
    assertThatIllegalStateException().isThrownBy(Station::new).withMessageContaining("is closed");
  }

  @Test
  void anInterfaceThatIsNotThereIsNamedInAWarning() {
    Station station = new Station("udp.interfaces", "wlna0");

    assertThat(station.node.warnings).singleElement().asString().contains("wlna0");
    assertThat(station.node.gauges.get("udp.interfaces").getAsLong()).isZero();
  }

  @Test
  void itSaysWhichSocketsItUses() {
    assertThat(((InterfaceSurvey) new Station().transport).choices())
        .isEqualTo(Map.of("udp.sockets", kind.equals("jdk") ? "jdk" : "vertx"));
  }

  private Station calling(String peer) {
    return new Station("udp.group", "none", "udp.port", "" + freePort(), "udp.peers", peer);
  }

  private static int freePort() {
    try (DatagramSocket socket = new DatagramSocket()) {
      return socket.getLocalPort();
    } catch (SocketException e) {
      throw new AssertionError(e);
    }
  }
}
