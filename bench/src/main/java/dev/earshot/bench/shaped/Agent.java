package dev.earshot.bench.shaped;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import dev.earshot.bench.Heap;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A JVM with one node, which starts at the first line of input. Each further line is a command, or
 * a question that one number answers. A load goes on until the input ends.
 */
final class Agent {
  private static final int IP_AND_UDP_HEADER_BYTES = 28;
  private static final int TCP_PORT = 5_001;
  private static final int MESSAGE_BYTES = 60_000;
  private static final int OPEN_SENDS = 16;

  private interface Task {
    void run() throws IOException;
  }

  private final Earshot node;
  private final AtomicLong departures = new AtomicLong();
  private final AtomicLong messageBytes = new AtomicLong();
  private final AtomicLong failedSends = new AtomicLong();
  private final AtomicLong tcpBytes = new AtomicLong();
  private final AtomicLong statusCalls = new AtomicLong();

  private Agent(Earshot node) {
    this.node = node;
    node.subscribe(event -> departures.addAndGet(event.kind() == PeerEvent.Kind.LEFT ? 1 : 0));
    node.messages().onMessage("bulk", got -> messageBytes.addAndGet(got.payload().length));
  }

  /** Takes the node's id. */
  public static void main(String[] args) throws IOException {
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    if (input.readLine() == null) {
      return;
    }
    Agent agent = new Agent(Earshot.builder("shaped").id(args[0]).start());
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      agent.obey(line.split(" ", -1));
    }
    System.exit(0);
  }

  private static void inBackground(Task task) {
    Thread thread =
        new Thread(
            () -> {
              try {
                task.run();
              } catch (IOException e) {
                System.err.println(e);
              }
            });
    thread.setDaemon(true);
    thread.start();
  }

  private void obey(String[] words) throws IOException {
    switch (words[0]) {
      case "send-messages" -> inBackground(() -> sendMessages(NodeId.of(words[1])));
      case "send-tcp" -> inBackground(() -> sendTcp(words[1]));
      case "receive-tcp" -> {
        ServerSocket server = new ServerSocket(TCP_PORT);
        inBackground(() -> receiveTcp(server));
      }
      case "set-statuses" -> inBackground(this::setStatuses);
      default -> System.out.println(answer(words[0]));
    }
  }

  private Number answer(String question) {
    return switch (question) {
      case "peers" -> node.peers().size();
      case "departures" -> departures;
      case "bytes-sent" ->
          meter("earshot.bytes.sent") + IP_AND_UDP_HEADER_BYTES * meter("earshot.datagrams.sent");
      case "message-bytes" -> messageBytes;
      case "failed-sends" -> failedSends;
      case "tcp-bytes" -> tcpBytes;
      case "status-calls" -> statusCalls;
      case "heap" -> Heap.liveMebibytes();
      default -> throw new IllegalArgumentException("Unknown question: " + question);
    };
  }

  private long meter(String name) {
    return Objects.requireNonNull(node.diagnostics().counters().get(name), name);
  }

  private void sendMessages(NodeId to) {
    Semaphore window = new Semaphore(OPEN_SENDS);
    while (true) {
      window.acquireUninterruptibly();
      var unused =
          node.messages()
              .send(to, "bulk", new byte[MESSAGE_BYTES])
              .whenComplete(
                  (done, failure) -> {
                    failedSends.addAndGet(failure == null ? 0 : 1);
                    window.release();
                  });
    }
  }

  private static void sendTcp(String address) throws IOException {
    try (Socket socket = new Socket(address, TCP_PORT)) {
      byte[] block = new byte[MESSAGE_BYTES];
      while (true) {
        socket.getOutputStream().write(block);
      }
    }
  }

  private void receiveTcp(ServerSocket server) throws IOException {
    try (server;
        InputStream in = server.accept().getInputStream()) {
      byte[] block = new byte[MESSAGE_BYTES];
      for (int read = 0; read >= 0; read = in.read(block)) {
        tcpBytes.addAndGet(read);
      }
    }
  }

  private void setStatuses() {
    while (true) {
      node.setStatus("call " + statusCalls.incrementAndGet());
    }
  }
}
