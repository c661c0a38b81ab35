package dev.earshot.services;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import dev.earshot.lab.Await;
import dev.earshot.streams.Streams;
import dev.earshot.testkit.MemoryLine;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Real sockets on loopback, carried over a line of three nodes that have no IP between them. */
@Timeout(120)
class TunnelTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final MemoryLine LINE = new MemoryLine();
  private static final ExecutorService THREADS = Executors.newCachedThreadPool();
  private static Earshot near;
  private static Earshot middle;
  private static Earshot far;

  private interface Handler {
    void serve(Socket socket) throws IOException;
  }

  @BeforeAll
  static void startTheLine() {
    near = LINE.start("near");
    middle = LINE.start("middle");
    far = LINE.start("far");
  }

  @AfterAll
  static void closeTheLine() {
    LINE.close();
    THREADS.shutdownNow();
  }

  @Test
  void connectionsAtOnceAreWholeBothWaysWithAHalfClose() throws Exception {
    try (ServerSocket server = serve(TunnelTest::echoAtTheEnd)) {
      InetSocketAddress address = expose("echo", server.getLocalPort());
      assertThat(address.getPort()).isNotEqualTo(server.getLocalPort());
      List<Future<?>> calls = new ArrayList<>();
      for (int i = 0; i < 30; i++) {
        byte[] bytes = new byte[i * i * 300];
        new Random(i).nextBytes(bytes);
        calls.add(THREADS.submit(() -> assertThat(call(address, bytes)).isEqualTo(bytes)));
      }
      for (Future<?> call : calls) {
        call.get();
      }
    }
  }

  @Test
  void aServerThatBreaksOffResetsItsCaller() throws Exception {
    Handler breaksOff =
        socket -> {
          socket.getOutputStream().write(socket.getInputStream().readAllBytes());
          socket.setSoLinger(true, 0);
        };
    try (ServerSocket server = serve(breaksOff)) {
      InetSocketAddress address = expose("broken", server.getLocalPort());
      assertThatThrownBy(() -> call(address, new byte[10])).isInstanceOf(SocketException.class);
    }
  }

  @Test
  void aForwardSkipsAnInstanceWithNothingBehindItAndResetsWhenNoneIsLeft() throws Exception {
    try (ServerSocket server = serve(TunnelTest::echoAtTheEnd);
        Socket holdsAPort = new Socket();
        ServiceView view = Services.on(near).find("pair");
        Forwarding forwarding = view.forward(0)) {
      assertThatThrownBy(() -> call(forwarding.address(), new byte[1]))
          .isInstanceOf(SocketException.class);
      holdsAPort.bind(new InetSocketAddress(LOOPBACK, 0));
      Services.on(middle).advertise(Service.of("pair", holdsAPort.getLocalPort()).overMesh());
      Advertisement working =
          Services.on(far).advertise(Service.of("pair", server.getLocalPort()).overMesh());
      Await.until("both are listed", () -> view.all().size() == 2);

      assertThat(call(forwarding.address(), new byte[] {7})).containsExactly(7);

      working.close();
      working.whenDrained().get();
      assertThatThrownBy(() -> call(forwarding.address(), new byte[1]))
          .isInstanceOf(SocketException.class);
      assertThatThrownBy(() -> view.forward(forwarding.address().getPort()))
          .isInstanceOf(IOException.class)
          .hasMessageContaining("127.0.0.1:" + forwarding.address().getPort());
    }
  }

  @Test
  void aCallerCannotNameAnotherPort() throws Exception {
    try (ServerSocket advertised = serve(TunnelTest::echoAtTheEnd);
        ServerSocket hidden = serve(TunnelTest::echoAtTheEnd)) {
      expose("public", advertised.getLocalPort());
      String name = new InstanceId(far.id(), "public", hidden.getLocalPort()).streamName();
      assertThatThrownBy(() -> Streams.on(near).open(far.id(), name).get())
          .hasMessageContaining("Nothing there accepts");
    }
  }

  @Test
  void handlersMayBlockOnTheirStreams() throws Exception {
    Streams.on(far)
        .accept(
            "blocking",
            stream -> {
              try (stream) {
                stream.input().transferTo(stream.output());
              } catch (IOException e) {
                stream.abort(e.toString());
              }
            });
    try (var idle = Streams.on(near).open(far.id(), "blocking").get();
        var stream = Streams.on(near).open(far.id(), "blocking").get()) {
      stream.output().write("soup".getBytes(UTF_8));
      stream.output().close();
      assertThat(stream.input()).hasContent("soup");
      idle.abort("enough");
      assertThatThrownBy(() -> idle.input().read()).isInstanceOf(IOException.class);
    }
  }

  private static InetSocketAddress expose(String name, int port) throws Exception {
    Services.on(far).advertise(Service.of(name, port).overMesh());
    return Services.on(near).find(name).whenAvailable().get().address().orElseThrow();
  }

  private static void echoAtTheEnd(Socket socket) throws IOException {
    socket.getOutputStream().write(socket.getInputStream().readAllBytes());
  }

  private static byte[] call(InetSocketAddress address, byte[] bytes) throws IOException {
    try (Socket socket = new Socket(address.getAddress(), address.getPort())) {
      socket.getOutputStream().write(bytes);
      socket.shutdownOutput();
      return socket.getInputStream().readAllBytes();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The loop ends when its port is closed.
  private static ServerSocket serve(Handler handler) throws IOException {
    ServerSocket server = new ServerSocket(0, 100, LOOPBACK);
    THREADS.submit(
        () -> {
          while (true) {
            Socket accepted = server.accept();
            THREADS.submit(
                () -> {
                  try (accepted) {
                    handler.serve(accepted);
                  }
                  return null;
                });
          }
        });
    return server;
  }
}
