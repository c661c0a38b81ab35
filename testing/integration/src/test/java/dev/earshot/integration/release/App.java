package dev.earshot.integration.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.Waypoint;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;

/**
 * An app that uses every service of the first release, through its calls alone. It answers each
 * line of its input with one line.
 */
final class App {
  /** Makes each payload longer than a datagram. */
  private static final String PADDING = ".".repeat(3_000);

  private final Earshot node;
  private final Subscription offer;
  private final List<String> inbox = new CopyOnWriteArrayList<>();
  private volatile List<Match> watched = List.of();

  private App(Earshot node) {
    this.node = node;
    offer = node.publish(Offer.of("map", "map of " + node.id()));
    if (!"none".equals(node.diagnostics().settings().get("status"))) {
      node.setStatus("open");
    }
    node.watch(Query.of("map"), matches -> watched = matches);
    node.messages().onMessage("t", message -> inbox.add(describe(message)));
    node.messages().onRequest("t", request -> completedFuture(payload(describe(request))));
    Instant now = Instant.now();
    node.mobility()
        .planRoute(
            List.of(
                Waypoint.of(now, 46.52, 6.58), Waypoint.of(now.plusSeconds(3_600), 46.52, 6.58)));
  }

  /** Takes the node's id, and then settings as {@code key=value}. */
  public static void main(String[] args) throws Exception {
    Earshot.Builder builder = Earshot.builder("line").id(args[0]);
    for (String setting : List.of(args).subList(1, args.length)) {
      String[] pair = setting.split("=", 2);
      builder.set(pair[0], pair[1]);
    }
    try (Earshot node = builder.start();
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8))) {
      App app = new App(node);
      for (String line = in.readLine(); !"quit".equals(line); line = in.readLine()) {
        try {
          System.out.println(app.answer(line.split(" ", -1)));
        } catch (ExecutionException | TimeoutException e) {
          System.out.println(e);
        }
      }
    }
  }

  private Object answer(String[] words)
      throws ExecutionException, InterruptedException, TimeoutException {
    NodeId peer = NodeId.of(words[words.length - 1]);
    return switch (words[0]) {
      case "follow" -> {
        node.subscribe(peer, event -> {});
        yield "done";
      }
      case "present" -> node.isPresent(peer);
      case "verified" -> node.isVerified(peer);
      case "peers" -> sorted(node.peers());
      case "status" -> node.statusOf(peer).orElse("none");
      case "lookup" -> values(node.lookup("map").get(30, SECONDS));
      case "watched" -> values(watched);
      case "neighbors" -> sorted(node.neighborsAt(Instant.now()).nodes());
      case "inbox" -> sorted(inbox);
      case "broadcast" -> done(node.messages().broadcast("t", payload("to all")));
      case "send" -> done(node.messages().send(peer, "t", payload("direct")));
      case "request" ->
          text(node.messages().request(peer, "t", payload("asks"), Duration.ofSeconds(30)).get());
      case "withdraw" -> {
        offer.close();
        node.setStatus("closed");
        yield "done";
      }
      case "refused" -> refused();
      default -> LaterCalls.answer(node, words[0], peer);
    };
  }

  /** Returns the meters that have counted a frame which this node could not read or trust. */
  private List<String> refused() {
    return node.diagnostics().counters().entrySet().stream()
        .filter(meter -> meter.getKey().matches(".*=(malformed|forged|key|version|incompatible)}"))
        .filter(meter -> meter.getValue() > 0)
        .map(Object::toString)
        .toList();
  }

  private static String done(CompletableFuture<Void> sending)
      throws ExecutionException, InterruptedException, TimeoutException {
    sending.get(30, SECONDS);
    return "done";
  }

  private static byte[] payload(String text) {
    return (text + PADDING).getBytes(UTF_8);
  }

  private static String text(byte[] payload) {
    String text = new String(payload, UTF_8);
    return text.endsWith(PADDING) ? text.replace(PADDING, "") : "damaged";
  }

  private static String describe(Message message) {
    return message.sender() + " " + text(message.payload());
  }

  private static List<String> values(List<Match> matches) {
    return sorted(matches.stream().map(Match::value).toList());
  }

  private static List<String> sorted(Collection<?> items) {
    return items.stream().map(Object::toString).sorted().toList();
  }
}
