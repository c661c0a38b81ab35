package dev.earshot.integration.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.junit.jupiter.api.Assumptions.assumingThat;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.lab.Await;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole nodes on real UDP, which never leaves loopback. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LoopbackTest {
  private final List<Earshot> nodes = new CopyOnWriteArrayList<>();
  private int port;

  @BeforeEach
  void findPort() throws IOException {
    try (DatagramSocket socket = new DatagramSocket()) {
      port = socket.getLocalPort();
    }
  }

  @AfterEach
  void close() {
    nodes.forEach(Earshot::close);
  }

  @Test
  void nodesInOneJvmMeetAndFindEachOthersOffers() {
    Earshot alice = start(builder("alice"));
    Earshot bob = start(builder("bob"));
    bob.publish(Offer.of("printer", "ipp://bob"));

    alice.whenPresent(bob.id()).join();

    assertThat(alice.lookup("printer").join())
        .singleElement()
        .satisfies(match -> assertThat(match.value()).isEqualTo("ipp://bob"));
    assertThat(alice.addressOf(bob.id()).map(InetAddress::getHostAddress)).contains("127.0.0.1");
    assertThat(bob.addressOf(bob.id())).isEqualTo(alice.addressOf(bob.id()));
  }

  @Test
  void aNewcomerHasAnAddressAtEveryNeighborOnceItIsPresent() {
    List<CompletableFuture<Boolean>> known = new ArrayList<>();
    NodeId bob = NodeId.of("bob");
    for (int i = 0; i < 8; i++) {
      Earshot node = start(builder("n" + i));
      node.whenReady().join();
      known.add(node.whenPresent(bob).thenApply(unused -> node.addressOf(bob).isPresent()));
    }

    start(builder("bob"));

    assertThat(known).allMatch(CompletableFuture::join);
  }

  @Test
  void aMessageReachesOnlyItsAddressee() throws InterruptedException {
    Earshot alice = start(builder("alice"));
    Earshot bob = start(builder("bob"));
    Earshot carol = start(builder("carol"));
    BlockingQueue<Integer> sizes = new LinkedBlockingQueue<>();
    bob.messages().onMessage("big", message -> sizes.add(message.payload().length));
    alice.whenPresent(bob.id()).join();
    carol.whenPresent(alice.id()).join();

    alice.messages().send(bob.id(), "big", new byte[60_000]).join();

    assertThat(sizes.take()).isEqualTo(60_000);
    assertThat(counter(bob, "bytes.received")).isGreaterThan(60_000);
    assertThat(counter(carol, "bytes.received")).isLessThan(30_000);
  }

  @Test
  void aGoodbyeGetsOutBeforeTheSocketsClose() {
    // Without the goodbye, beacons this slow would keep bob present past the test's patience.
    Earshot alice = start(builder("alice").set("beacon.interval", "25s"));
    Earshot bob = start(builder("bob").set("beacon.interval", "25s"));
    alice.whenPresent(bob.id()).join();

    bob.close();

    Await.until("bob leaves", () -> !alice.isPresent("bob"));
  }

  @Test
  void startWaitsForNoPeerAndALoneNodeBecomesReady() {
    Earshot alone = start(builder("alone").set("udp.peers", "127.0.0.1"));

    alone.whenReady().join();

    assertThat(alone.diagnostics().links()).isEmpty();
  }

  @Test
  void closeLeavesNoThreadAndNoSocket() throws IOException {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    Earshot alice = start(builder("alice").set("udp.peers", "localhost"));
    alice.whenPresent(start(builder("bob")).id()).join();
    assumingThat(OS.LINUX.isCurrentOs(), () -> assertThat(udpSockets()).isPositive());
    List<Thread> ours = newThreads(before);
    // That thread is Netty's, and winds up the Vert.x of the test before.
    ours.removeIf(thread -> thread.getName().startsWith("globalEventExecutor"));
    assertThat(ours).isNotEmpty().allMatch(Thread::isDaemon);

    nodes.forEach(Earshot::close);

    new DatagramSocket(port).close();
    Await.until("no socket is left", () -> udpSockets() == 0);
    Await.until("no thread is left of " + ours, () -> newThreads(before).isEmpty());
  }

  @Test
  void aPortThatIsTakenFailsTheStartAndNamesTheCause() throws IOException {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    try (DatagramSocket squatter = new DatagramSocket(port)) {
      assertThatIllegalStateException()
          .isThrownBy(() -> start(builder("alice")))
          .withMessageContainingAll("port " + squatter.getLocalPort(), "udp.port");
    }
    Await.until("no thread is left", () -> newThreads(before).isEmpty());
  }

  @ParameterizedTest
  @ValueSource(strings = {"jdk", "vertx"})
  void aStartThatFailsBeforeTheSocketsOpenLeavesNoThread(String sockets) {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    Earshot.Builder dutyWithoutRate =
        builder("alice").set("udp.sockets", sockets).set("link.duty", "1%");

    assertThatIllegalArgumentException()
        .isThrownBy(() -> start(dutyWithoutRate))
        .withMessageContaining("link.rate");

    Await.until("no thread is left", () -> newThreads(before).isEmpty());
  }

  @Test
  void aBadSettingFailsTheStartAndNamesItself() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> start(builder("alice").set("udp.group", "10.0.0.1")))
        .withMessageContainingAll("udp.group", "10.0.0.1", "multicast address");
  }

  @Test
  void junkIsCountedAndDropped() throws IOException {
    Earshot alice = start(builder("alice"));
    List<byte[]> junk =
        List.of(new byte[0], new byte[] {(byte) 0xea}, new byte[99], new byte[4000]);

    try (DatagramSocket socket = new DatagramSocket()) {
      for (byte[] bytes : junk) {
        socket.send(
            new DatagramPacket(bytes, bytes.length, InetAddress.getLoopbackAddress(), port));
      }
    }

    for (String reason : List.of("empty", "truncated", "foreign", "oversized")) {
      Await.until(reason, () -> counter(alice, "dropped{reason=" + reason + "}") == 1);
    }
    assertThat(alice.diagnostics().links()).isEmpty();
  }

  @Test
  void aNodeLivesOnTheAppsVertxAndIsUsedFromItsEventLoop() {
    Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    try {
      Earshot alice = start(builder("alice").set("beacon.interval", "25s"));
      CompletableFuture<Earshot> started = new CompletableFuture<>();
      Earshot.Builder builder = builder("bob").set("beacon.interval", "25s");
      vertx.runOnContext(unused -> started.complete(start(builder.with(Vertx.class, vertx))));
      Earshot bob = started.join();
      alice.whenPresent(NodeId.of("bob")).join();

      vertx.runOnContext(unused -> bob.close());

      Await.until("bob leaves", () -> !alice.isPresent("bob"));
      assertThat(vertx.timer(1).map("alive").await()).isEqualTo("alive");
    } finally {
      vertx.close().await();
    }
  }

  private Earshot.Builder builder(String id) {
    return Earshot.builder("loopback")
        .id(id)
        .set("udp.interfaces", "127.0.0.1")
        .set("udp.port", "" + port);
  }

  private Earshot start(Earshot.Builder builder) {
    Earshot node = builder.start();
    nodes.add(node);
    return node;
  }

  private static long counter(Earshot node, String name) {
    return node.diagnostics().counters().get("earshot." + name);
  }

  /** Counts this process's IPv4 UDP sockets on Linux; other systems have no such files. */
  private static long udpSockets() {
    Path self = Path.of("/proc/self");
    if (!OS.LINUX.isCurrentOs()) {
      return 0;
    }
    try (Stream<Path> descriptors = Files.list(self.resolve("fd"))) {
      String table = Files.readString(self.resolve("net/udp"));
      return descriptors.filter(fd -> table.contains(" " + socketNumber(fd) + " ")).count();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String socketNumber(Path descriptor) {
    try {
      return Files.readSymbolicLink(descriptor).toString().replaceAll("^socket:.|]$", "");
    } catch (IOException closedMeanwhile) {
      return "none";
    }
  }

  private static List<Thread> newThreads(Set<Thread> before) {
    List<Thread> threads = new ArrayList<>(Thread.getAllStackTraces().keySet());
    threads.removeAll(before);
    return threads;
  }
}
