package dev.earshot.integration.security;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.lab.Await;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What a hub with a network key gives a host without it, which calls from 100 ports of loopback.
 */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@ParameterizedClass
@ValueSource(strings = {"vertx", "jdk"})
class CallersTest {
  private static final int PORTS = 100;
  private static final int COOKIE_BYTES = 10;
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final String key = Keys.newNetworkKey();
  private final String sockets;
  private final List<AutoCloseable> opened = new ArrayList<>();
  private final List<DatagramChannel> ports = new ArrayList<>();
  private final List<Integer> lengthsReceived = new ArrayList<>();
  private final InetSocketAddress hubAddress;
  private final Earshot hub;

  CallersTest(String sockets) throws IOException {
    this.sockets = sockets;
    hubAddress = new InetSocketAddress(LOOPBACK, freePort());
    hub = start(builder(key, hubAddress.getPort()));
    hub.whenReady().join();
    for (int i = 0; i < PORTS; i++) {
      DatagramChannel port = DatagramChannel.open().bind(new InetSocketAddress(LOOPBACK, 0));
      opened.add(port.configureBlocking(false));
      ports.add(port);
    }
  }

  @AfterEach
  void close() throws Exception {
    for (AutoCloseable each : opened) {
      each.close();
    }
  }

  @Test
  void itGetsOnlyTheAnswersToItsCookiesAndKeepsNoCallerOut() throws IOException {
    sendFromAll(recordedWith(Keys.newNetworkKey()));
    Await.until("the hub has read them", () -> counter("dropped{reason=key}") == PORTS);
    sendFromAll(HexFormat.of().parseHex("eb010102030405060708"));
    Await.until("the hub has answered", () -> echoCookies() >= PORTS);

    Earshot member = start(calling(key, hubAddress.getPort()));
    member.whenPresent(hub.id()).join();
    echoCookies();

    assertThat(lengthsReceived).hasSize(PORTS).containsOnly(COOKIE_BYTES);
    assertThat(counter("udp.peers")).isOne();
  }

  @Test
  void aMembersRecordedDatagramGainsOnePlace() throws IOException {
    sendFromAll(recordedWith(key));
    Await.until("the hub has challenged each port", () -> echoCookies() >= PORTS);

    Earshot member = start(calling(key, hubAddress.getPort()));
    member.whenPresent(hub.id()).join();

    assertThat(counter("udp.peers")).isEqualTo(2);
  }

  /** Returns the first call of a node with that key. */
  private byte[] recordedWith(String itsKey) throws IOException {
    try (DatagramSocket recorder = new DatagramSocket(0, LOOPBACK);
        Earshot node = calling(itsKey, recorder.getLocalPort()).start()) {
      DatagramPacket packet = new DatagramPacket(new byte[1_200], 1_200);
      recorder.receive(packet);
      return Arrays.copyOf(packet.getData(), packet.getLength());
    }
  }

  private void sendFromAll(byte[] datagram) throws IOException {
    for (DatagramChannel port : ports) {
      port.send(ByteBuffer.wrap(datagram), hubAddress);
    }
  }

  /** Reads what has come, echoes each challenge, and returns how many datagrams came so far. */
  private int echoCookies() {
    ByteBuffer in = ByteBuffer.allocate(1_200);
    try {
      for (DatagramChannel port : ports) {
        while (port.receive(in.clear()) != null) {
          lengthsReceived.add(in.flip().limit());
          if (in.limit() == COOKIE_BYTES && in.get(1) == 1) {
            port.send(in.put(1, (byte) 2), hubAddress);
          }
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return lengthsReceived.size();
  }

  private long counter(String name) {
    return hub.diagnostics().counters().getOrDefault("earshot." + name, 0L);
  }

  private Earshot start(Earshot.Builder builder) {
    Earshot node = builder.start();
    opened.add(node);
    return node;
  }

  private Earshot.Builder calling(String itsKey, int port) throws IOException {
    return builder(itsKey, freePort()).set("udp.peers", "127.0.0.1:" + port);
  }

  private Earshot.Builder builder(String itsKey, int port) {
    return Earshot.builder("callers")
        .set("key", itsKey)
        .set("beacon.interval", "200ms")
        .set("udp.sockets", sockets)
        .set("udp.interfaces", "127.0.0.1")
        .set("udp.group", "none")
        .set("udp.port", Integer.toString(port));
  }

  private static int freePort() throws IOException {
    try (DatagramSocket socket = new DatagramSocket()) {
      return socket.getLocalPort();
    }
  }
}
