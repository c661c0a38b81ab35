package dev.earshot.integration.field;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.PeerEvent;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.transport.Transport;
import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;

/**
 * The app in a test host: one node with default settings, which offers its own id. It answers each
 * line of its input with one line, and ends with its input.
 */
final class Probe {
  private final Earshot node;
  private final Map<String, List<PeerEvent.Kind>> events = new ConcurrentHashMap<>();
  private final List<Integer> received = new CopyOnWriteArrayList<>();

  private Probe(Earshot node) {
    this.node = node;
    node.publish(Offer.of(node.id().value(), "offer of " + node.id().value()));
    node.messages()
        .onMessage(
            "probe",
            message -> {
              byte[] bytes = message.payload();
              received.add(Arrays.equals(bytes, payload(bytes.length)) ? bytes.length : -1);
            });
  }

  /** Takes the network's name and the node's id. */
  public static void main(String[] args) throws Exception {
    // System.in asks how much is waiting, which Wine cannot tell of a pipe.
    InputStream input = new FileInputStream(FileDescriptor.in);
    try (Earshot node = onAppsVertx(Earshot.builder(args[0]).id(args[1])).start();
        BufferedReader in = new BufferedReader(new InputStreamReader(input, UTF_8))) {
      Probe probe = new Probe(node);
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        try {
          System.out.println(probe.answer(line.split(" ", -1)));
        } catch (ExecutionException | TimeoutException e) {
          System.out.println(e);
        }
      }
    }
  }

  /** The property {@code probe.vertx} names a native transport for a Vert.x of the app's own. */
  private static Earshot.Builder onAppsVertx(Earshot.Builder builder) {
    String system = System.getProperty("probe.vertx");
    if (system == null) {
      return builder;
    }
    Vertx vertx =
        Vertx.builder()
            .with(new VertxOptions().setEventLoopPoolSize(1).setUseDaemonThread(true))
            .withTransport(system.equals("epoll") ? Transport.EPOLL : Transport.IO_URING)
            .build();
    return builder.with(Vertx.class, vertx);
  }

  private Object answer(String[] words)
      throws ExecutionException, InterruptedException, TimeoutException {
    return switch (words[0]) {
      case "ready" -> String.valueOf(node.whenReady().thenApply(v -> true).get(30, SECONDS));
      case "present" -> node.isPresent(words[1]);
      case "events" -> events.computeIfAbsent(words[1], this::follow);
      case "address" ->
          node.addressOf(NodeId.of(words[1])).map(InetAddress::getHostAddress).orElse("none");
      case "lookup" -> node.lookup(words[1]).get(30, SECONDS).stream().map(Match::value).toList();
      case "send" ->
          node.messages()
              .send(NodeId.of(words[1]), "probe", payload(Integer.parseInt(words[2])))
              .thenApply(receipt -> "delivered")
              .get(30, SECONDS);
      case "broadcast" ->
          node.messages().broadcast("news", payload(1_000)).thenApply(v -> "sent").get(30, SECONDS);
      case "sockets" -> node.diagnostics().settings().get("udp.sockets");
      case "system" -> System.getProperty("os.name");
      case "warned" -> node.diagnostics().warnings();
      case "flood" -> flood(NodeId.of(words[1]));
      case "received" -> received;
      case "counter" -> node.diagnostics().counters().get("earshot." + words[1]);
      case "warnings" -> node.diagnostics().warnings().size();
      default -> node.diagnostics().toString().replace('\n', ' ');
    };
  }

  private List<PeerEvent.Kind> follow(String peer) {
    List<PeerEvent.Kind> kinds = new CopyOnWriteArrayList<>();
    node.subscribe(NodeId.of(peer), event -> kinds.add(event.kind()));
    return kinds;
  }

  private String flood(NodeId to) {
    for (int i = 0; i < 20; i++) {
      var unused = node.messages().send(to, "probe", payload(65_536));
    }
    return "under way";
  }

  private static byte[] payload(int size) {
    byte[] bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    return bytes;
  }
}
