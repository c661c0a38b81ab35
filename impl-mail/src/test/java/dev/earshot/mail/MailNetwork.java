package dev.earshot.mail;

import static dev.earshot.testkit.Nodes.bytes;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.Earshot;
import dev.earshot.EarshotException;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.Posting;
import dev.earshot.spi.Folder;
import dev.earshot.testkit.TestNetwork;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Nodes that meet in pairs, each with a folder that outlasts its runs. */
final class MailNetwork extends TestNetwork {
  static final String TOPIC = "letters";

  private final Map<String, MemoryFolder> folders = new HashMap<>();

  MailNetwork(long seed, String... settings) {
    super(seed, settings);
  }

  MemoryFolder folder(String id) {
    return folders.computeIfAbsent(id, unused -> new MemoryFolder());
  }

  @Override
  public Earshot start(String id, String... settings) {
    return start(builder(id, settings).with(Folder.class, folder(id)));
  }

  MailNetwork startAll(String... ids) {
    List.of(ids).forEach(this::start);
    return this;
  }

  void restart(String id, String... settings) {
    crash(id);
    start(id, settings);
  }

  /** Links two nodes for a while, and waits until they know that they have parted. */
  void meet(String a, String b) {
    sim.link(a, b);
    run(6);
    cut(a, b);
    run(12);
  }

  Posting post(String from, String to, String text) {
    return post(from, to, bytes(text), Duration.ofDays(1));
  }

  Posting post(String from, String to, byte[] payload, Duration lifetime) {
    return node(from).mail().post(NodeId.of(to), TOPIC, payload, lifetime);
  }

  List<Message> listen(String id) {
    List<Message> received = new ArrayList<>();
    node(id).mail().onMail(TOPIC, received::add);
    return received;
  }

  List<String> warnings(String id) {
    return node(id).diagnostics().warnings();
  }

  static List<String> texts(List<Message> mail) {
    return mail.stream().map(one -> new String(one.payload(), UTF_8)).toList();
  }

  static EarshotException failureOf(CompletableFuture<Void> future) {
    try {
      future.join();
      throw new AssertionError("The future did not fail");
    } catch (CompletionException e) {
      return (EarshotException) e.getCause();
    }
  }
}
