package dev.earshot.samples.chat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.lab.Await;
import io.vertx.core.Vertx;
import io.vertx.core.http.WebSocket;
import io.vertx.core.http.WebSocketClient;
import io.vertx.core.http.WebSocketClientOptions;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WebServerTest {
  private final Vertx vertx = Vertx.vertx();
  private final WebSocketClient client = vertx.createWebSocketClient(new WebSocketClientOptions());
  private final ExecutorService thread = Executors.newSingleThreadExecutor();
  private final Queue<String> heard = new ConcurrentLinkedQueue<>();
  private Party party;
  private WebServer web;

  @BeforeEach
  void start(@TempDir Path data) throws IOException {
    party = new Party(data, 1);
    web = new WebServer(vertx, 0, thread, "test");
    web.serve(party.join("alice").chat());
  }

  @AfterEach
  void stop() throws Exception {
    vertx.close().await(60, SECONDS);
    thread.shutdown();
    party.close();
  }

  @Test
  void onlyItsOwnPageMayOpenTheSocket() throws IOException {
    String host = "127.0.0.1:" + web.port();
    assertThat(get("/socket", host, "http://" + host)).contains("101");
    assertThat(get("/socket", "localhost:9000", "http://localhost:9000")).contains("101");
    for (String origin :
        List.of(
            "http://site.example",
            "http://127.0.0.1:1",
            "http://" + host + ".example",
            "null",
            "")) {
      assertThat(get("/socket", host, origin)).as(origin).contains("403");
    }
  }

  @Test
  void aSiteThatPointsItsNameAtThisMachineGetsNothing() throws IOException {
    for (String name : List.of("site.example", "localhost.site.example", "127.0.0.1.example")) {
      String host = name + ":" + web.port();
      assertThat(get("/", host, "")).as(host).contains("403");
      assertThat(get("/socket", host, "http://" + host)).as(host).contains("403");
    }
  }

  @Test
  void itServesThePageAndNoOtherResource() throws IOException {
    assertThat(get("/", "localhost", "")).contains("200");
    assertThat(get("/Chat.class", "localhost", "")).contains("404");
    assertThat(get("/../chat/chat.js", "localhost", "")).contains("404");
  }

  @Test
  void badCommandsAreAnsweredAndTheNextOneWorks() throws TimeoutException {
    WebSocket socket = connect();
    String id = "\"id\":\"" + UUID.randomUUID() + "\"";
    for (String bad : List.of("", "[]", "{", "{}", "{" + id + ",\"do\":\"send\",\"to\":7}")) {
      socket.writeTextMessage(bad);
    }
    socket.writeTextMessage("{" + id + ",\"do\":\"send\",\"to\":\"bob\",\"text\":\"hello\"}");
    Await.until("the message", () -> heard.stream().anyMatch(text -> text.contains("WAITING")));
    assertThat(heard).filteredOn(text -> text.contains("\"error\"")).hasSize(5);
  }

  @Test
  void anOversizedCommandOrOnePageTooManyIsClosed() throws TimeoutException {
    for (int i = 1; i <= WebServer.MAX_PAGES; i++) {
      int pages = i;
      WebSocket socket = connect();
      Await.until("the first view", () -> heard.size() == pages);
      if (i == WebServer.MAX_PAGES) {
        WebSocket extra = connect();
        Await.until("the refusal", extra::isClosed);
        socket.writeTextMessage("x".repeat(140_000));
        Await.until("the end of the socket", socket::isClosed);
      }
    }
    assertThat(heard).hasSize(WebServer.MAX_PAGES);
  }

  private WebSocket connect() throws TimeoutException {
    return client
        .webSocket()
        .textMessageHandler(heard::add)
        .exceptionHandler(closed -> {})
        .connect(web.port(), "127.0.0.1", "/socket")
        .await(60, SECONDS);
  }

  /** Returns the status line. */
  private String get(String path, String host, String origin) throws IOException {
    String request =
        ("GET " + path + " HTTP/1.1\r\nHost: " + host + "\r\n")
            + (origin.isEmpty() ? "" : "Origin: " + origin + "\r\n")
            + "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"
            + "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n";
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), web.port())) {
      socket.setSoTimeout(60_000);
      socket.getOutputStream().write(request.getBytes(UTF_8));
      return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
    }
  }
}
