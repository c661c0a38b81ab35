package dev.earshot.samples.share;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.Earshot;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;

/** Real nodes on loopback, and the command run among them. */
final class Network implements AutoCloseable {
  record Result(int exitCode, String out, String err) {}

  final int port = freePort();
  private final List<Earshot> nodes = new ArrayList<>();

  Earshot node(String id) {
    return start(builder(id, port));
  }

  /** Starts a node on a port of its own, and a relay by which the others reach it. */
  Earshot nodeTwoHopsAway(String id) {
    int own = freePort();
    Earshot node = start(builder(id, own));
    start(builder("relay", port).set("udp.peers", "127.0.0.1:" + own));
    return node;
  }

  private static Earshot.Builder builder(String id, int port) {
    return Earshot.builder("test")
        .id(id)
        .set("udp.interfaces", "127.0.0.1")
        .set("udp.port", "" + port);
  }

  private Earshot start(Earshot.Builder builder) {
    Earshot node = builder.start();
    nodes.add(node);
    return node;
  }

  /** Starts a node that offers the file, and answers requests as the test says. */
  Earshot holder(
      String id, SharedFile file, Function<Blocks.Request, CompletableFuture<byte[]>> answer) {
    Earshot node = node(id);
    node.messages().onRequest(Blocks.TOPIC, m -> answer.apply(Blocks.Request.parse(m.payload())));
    node.publish(file.offer());
    return node;
  }

  SharedFolder share(String id, Path folder) throws IOException {
    SharedFolder shared = new SharedFolder(node(id), folder, line -> {});
    shared.scan();
    return shared;
  }

  Result run(Object... arguments) {
    return runWith(new StringWriter(), arguments);
  }

  Result runWith(StringWriter err, Object... arguments) {
    List<String> all = new ArrayList<>(Stream.of(arguments).map(String::valueOf).toList());
    all.addAll(List.of("--network", "test"));
    all.addAll(List.of("--set", "udp.interfaces=127.0.0.1", "--set", "udp.port=" + port));
    StringWriter out = new StringWriter();
    int exitCode =
        ShareCommand.commandLine()
            .setOut(new PrintWriter(out, true))
            .setErr(new PrintWriter(err, true))
            .execute(all.toArray(String[]::new));
    return new Result(exitCode, out.toString(), err.toString());
  }

  static byte[] content(int size, long seed) {
    byte[] bytes = new byte[size];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }

  static SharedFile describe(String name, byte[] content) {
    try {
      byte[] hash = MessageDigest.getInstance("SHA-256").digest(content);
      return new SharedFile(HexFormat.of().formatHex(hash), content.length, name);
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }

  static Path write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text, UTF_8);
  }

  private static int freePort() {
    try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    nodes.forEach(Earshot::close);
  }
}
