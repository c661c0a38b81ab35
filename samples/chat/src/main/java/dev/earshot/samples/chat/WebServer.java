package dev.earshot.samples.chat;

import dev.earshot.PeerEvent;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.ServerWebSocket;
import java.io.IOException;
import java.io.InputStream;
import java.net.BindException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Serves the page and its WebSocket, on loopback and to no other site. */
final class WebServer implements Chat.Listener {
  static final int MAX_PAGES = 16;

  private static final int MAX_CONNECTIONS = 128;
  private static final int MAX_COMMAND_BYTES = 131_072;

  /** With any port, so that the page also works through an SSH tunnel. */
  private static final Pattern LOOPBACK =
      Pattern.compile("(localhost|127\\.0\\.0\\.1|\\[::1])(:\\d+)?", Pattern.CASE_INSENSITIVE);

  /** With Trusted Types required, the browser itself refuses to turn text into markup. */
  private static final String POLICY =
      "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
          + " require-trusted-types-for 'script'";

  private record Asset(String type, Buffer content) {}

  private final Map<String, Asset> assets = new HashMap<>();
  private final List<Page> pages = new CopyOnWriteArrayList<>();
  private final AtomicInteger connections = new AtomicInteger();
  private final Executor chatThread;
  private final String network;
  private final HttpServer server;
  private volatile @Nullable Chat chat;

  /** Takes the port, or any free one for 0. Sockets are refused until {@link #serve}. */
  WebServer(Vertx vertx, int port, Executor chatThread, String network) throws IOException {
    this.chatThread = chatThread;
    this.network = network;
    load("/", "index.html", "text/html");
    load("/chat.css", "chat.css", "text/css");
    for (String script : List.of("chat", "address", "connection", "draw", "memory")) {
      load("/" + script + ".js", script + ".js", "text/javascript");
    }
    load("/icon.svg", "icon.svg", "image/svg+xml");
    server =
        vertx.createHttpServer(
            new HttpServerOptions()
                .setHttp2ClearTextEnabled(false)
                .setPerMessageWebSocketCompressionSupported(false)
                .setPerFrameWebSocketCompressionSupported(false)
                .setMaxWebSocketFrameSize(MAX_COMMAND_BYTES)
                .setMaxWebSocketMessageSize(MAX_COMMAND_BYTES));
    server.requestHandler(this::onRequest);
    server.connectionHandler(
        connection -> {
          connection.closeHandler(closed -> connections.decrementAndGet());
          if (connections.incrementAndGet() > MAX_CONNECTIONS) {
            connection.close();
          }
        });
    try {
      server.listen(port, "127.0.0.1").toCompletionStage().toCompletableFuture().join();
    } catch (CompletionException e) {
      String cause = e.getCause() instanceof BindException bind ? bind.getMessage() : e.toString();
      throw new IOException(
          "Cannot use port " + port + " (" + cause + "); choose another with --port.", e);
    }
  }

  int port() {
    return server.actualPort();
  }

  void serve(Chat chat) {
    this.chat = chat;
  }

  void refresh() {
    pages.forEach(Page::refreshSoon);
  }

  @Override
  public void onEntry(Entry entry) {
    refresh();
  }

  @Override
  public void onPeer(PeerEvent event) {
    refresh();
  }

  @Override
  public void onOtherKey(String name) {
    refresh();
  }

  @Override
  public void onProblem(String problem) {
    pages.forEach(page -> page.warn(problem));
  }

  private void onRequest(HttpServerRequest request) {
    String host = Objects.requireNonNullElse(request.getHeader("Host"), "");
    Asset asset = assets.get(request.path());
    if (!LOOPBACK.matcher(host).matches()) {
      // Another site has pointed its own name at this machine (DNS rebinding).
      refuse(request, 403, "Open this page at 127.0.0.1 or localhost.");
    } else if (!request.method().equals(HttpMethod.GET)) {
      refuse(request, 405, "Only GET is allowed.");
    } else if ("/socket".equals(request.path())) {
      upgrade(request, host);
    } else if (asset == null) {
      refuse(request, 404, "There is no such page.");
    } else {
      request
          .response()
          .putHeader("Content-Type", asset.type() + "; charset=utf-8")
          .putHeader("Content-Security-Policy", POLICY)
          .putHeader("X-Content-Type-Options", "nosniff")
          .putHeader("Cache-Control", "no-cache")
          .end(asset.content());
    }
  }

  private void upgrade(HttpServerRequest request, String host) {
    Chat ready = chat;
    if (!("http://" + host).equalsIgnoreCase(request.getHeader("Origin"))) {
      // Browsers let any site open a WebSocket, but they say truly which site it is.
      refuse(request, 403, "Only the chat's own page may connect.");
    } else if (ready == null) {
      refuse(request, 503, "The chat is starting.");
    } else {
      request.toWebSocket().onSuccess(socket -> open(socket, ready));
    }
  }

  private void open(ServerWebSocket socket, Chat ready) {
    if (pages.size() >= MAX_PAGES) {
      socket.close((short) 1013, "Too many pages of this chat are open.");
      return;
    }
    Page page = new Page(socket, ready, chatThread, network);
    pages.add(page);
    socket.closeHandler(closed -> pages.remove(page));
    page.refreshSoon();
  }

  private static void refuse(HttpServerRequest request, int status, String why) {
    request.response().setStatusCode(status).putHeader("Content-Type", "text/plain").end(why);
  }

  private void load(String path, String resource, String type) throws IOException {
    try (InputStream in = Objects.requireNonNull(WebServer.class.getResourceAsStream(resource))) {
      assets.put(path, new Asset(type, Buffer.buffer(in.readAllBytes())));
    }
  }
}
