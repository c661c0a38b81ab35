package dev.earshot.services;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import dev.earshot.lab.Await;
import dev.earshot.services.tcp.SelectorLoop;
import dev.earshot.services.tcp.TcpConnection;
import dev.earshot.streams.Streams;
import dev.earshot.testkit.MemoryLine;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Supplier;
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
  private static final ExecutorService ONE_THREAD = Executors.newSingleThreadExecutor();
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
    // Handlers that block must not need this one thread.
    far =
        Earshot.builder("line")
            .id("far")
            .transport(LINE.nextTransport())
            .listenerExecutor(ONE_THREAD)
            .start();
  }

  @AfterAll
  static void closeTheLine() {
    far.close();
    LINE.close();
    ONE_THREAD.shutdown();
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
  void aResetThatOnlyAWriteIsToldOfIsNoCleanEnd() throws Exception {
    SelectorLoop loop = new SelectorLoop();
    try (ServerSocket server = new ServerSocket(0, 1, LOOPBACK)) {
      var address = new InetSocketAddress(LOOPBACK, server.getLocalPort());
      TcpConnection connection = TcpConnection.connect(loop, List.of(address), ofSeconds(60)).get();
      try (Socket accepted = server.accept()) {
        accepted.setSoLinger(true, 0);
      }
      Await.until("a write fails", () -> failsAtOnce(() -> connection.write(new byte[1]), loop));
      assertThat(failsAtOnce(connection::read, loop)).isTrue();
    } finally {
      loop.close();
    }
  }

  @Test
  void aCallerThatDiesWithAllWindowsFullFreesItsServer() throws Exception {
    CompletableFuture<Void> isFreed = new CompletableFuture<>();
    Handler echo =
        socket -> {
          try {
            socket.getInputStream().transferTo(socket.getOutputStream());
          } finally {
            isFreed.complete(null);
          }
        };
    try (ServerSocket server = serve(echo);
        SocketChannel caller = SocketChannel.open()) {
      caller.setOption(StandardSocketOptions.SO_RCVBUF, 4_096);
      caller.connect(expose("full", server.getLocalPort()));
      caller.configureBlocking(false);
      caller.setOption(StandardSocketOptions.SO_LINGER, 0);
      for (int refused = 0; refused < 20; ) {
        refused = caller.write(ByteBuffer.allocate(1 << 16)) == 0 ? refused + 1 : 0;
        Thread.sleep(refused);
      }
    }
    assertThat(isFreed).succeedsWithin(ofSeconds(60));
  }

  @Test
  void theMeshLeadsOnlyToTheAddressThatIsNamed() throws Exception {
    try (ServerSocket other = serve(TunnelTest::echoAtTheEnd)) {
      InetAddress named = InetAddress.getByAddress(new byte[] {127, 0, 0, 2});
      Services.on(far)
          .advertise(Service.of("named", other.getLocalPort()).boundTo(named).overMesh());
      var address = Services.on(near).find("named").whenAvailable().get().address().orElseThrow();
      assertThatThrownBy(() -> call(address, new byte[1])).isInstanceOf(SocketException.class);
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
      String name = new InstanceId(far.id(), "public", "", "", hidden.getLocalPort()).streamName();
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

  private static boolean failsAtOnce(Supplier<CompletableFuture<?>> call, SelectorLoop loop) {
    return CompletableFuture.supplyAsync(() -> call.get().isCompletedExceptionally(), loop).join();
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
