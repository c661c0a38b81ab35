package dev.earshot.cli.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The lines that wait for the program, and the thread that writes them. Adding never waits. What
 * could add without end, which is calls and events, first waits for room.
 */
final class Output {
  static final int MAX_BYTES = 8 << 20;

  /** Calls that are under way cannot wait. Past this, they answer with a short error. */
  static final int MAX_BYTES_WITH_ANSWERS = 32 << 20;

  /** Completes when the last line is out, or the reader has gone. */
  final CompletableFuture<Void> ended = new CompletableFuture<>();

  private final Queue<byte[]> lines = new ArrayDeque<>();
  private long bytes;
  private boolean isClosed;

  void start(OutputStream out) {
    Thread writer = new Thread(() -> write(new BufferedOutputStream(out)), "earshot-gateway-out");
    writer.setDaemon(true);
    writer.start();
  }

  synchronized void add(Object json) {
    if (!isClosed) {
      byte[] line = (json + "\n").getBytes(UTF_8);
      lines.add(line);
      bytes += line.length;
      notifyAll();
    }
  }

  synchronized void awaitRoom() throws InterruptedException {
    while (bytes >= MAX_BYTES && !isClosed) {
      wait();
    }
  }

  synchronized boolean hasRoomForAnswers() {
    return bytes < MAX_BYTES_WITH_ANSWERS;
  }

  /** Takes no more lines. Those that wait are still written. */
  synchronized void close() {
    isClosed = true;
    notifyAll();
  }

  private void write(OutputStream out) {
    try {
      for (byte[] line = take(); line != null; line = take()) {
        out.write(line);
        if (isLast(line)) {
          out.flush();
        }
      }
    } catch (IOException | InterruptedException expected) {
      // The reader has gone, which ends the gateway.
    } finally {
      close();
      ended.complete(null);
    }
  }

  private synchronized byte @Nullable [] take() throws InterruptedException {
    while (lines.isEmpty() && !isClosed) {
      wait();
    }
    return lines.poll();
  }

  private synchronized boolean isLast(byte[] written) {
    bytes -= written.length;
    notifyAll();
    return lines.isEmpty();
  }
}
