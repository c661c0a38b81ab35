package dev.earshot.serial;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Text;
import dev.earshot.toolkit.time.Backoff;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps the connection to the modem open, and reads from it on a thread of its own. */
final class Modem {
  private static final int READ_BYTES = 4_096;
  private static final Backoff REOPENING =
      new Backoff(MILLISECONDS.toNanos(100), SECONDS.toNanos(5));

  private final Context context;
  private final String name;
  private final Connection.Opener opener;
  private final int maxDatagram;
  private final Counter reopened;
  private final Counter unsent;
  private final Counter broken;
  private final CountDownLatch closed = new CountDownLatch(1);
  private volatile @Nullable Connection connection;

  Modem(Context context, String name, Connection.Opener opener, int maxDatagram) {
    this.context = context;
    this.name = name;
    this.opener = opener;
    this.maxDatagram = maxDatagram;
    reopened = context.counter("serial.reopened");
    unsent = context.counter("serial.unsent");
    broken = context.counter("serial.broken");
    context.gauge("serial.open", () -> connection == null ? 0 : 1);
  }

  /** Throws if the modem is not there at the start, which is more often a mistake than a fault. */
  void open(Consumer<ByteBuffer> onDatagram) {
    try {
      connection = opener.open();
    } catch (IOException e) {
      throw new UncheckedIOException(
          "Cannot open serial.port %s: %s.".formatted(Text.quote(name), e.getMessage()), e);
    }
    Thread reader = new Thread(() -> keepReading(onDatagram), "earshot-serial-reader");
    reader.setDaemon(true);
    reader.start();
  }

  private void keepReading(Consumer<ByteBuffer> onDatagram) {
    int failures = 0;
    try {
      do {
        long began = context.nanos();
        try {
          read(connection != null ? connection : reopen(), onDatagram);
        } catch (IOException e) {
          warn(e);
        } finally {
          disconnect();
        }
        failures = context.nanos() - began > 2 * REOPENING.maxNanos() ? 0 : failures + 1;
      } while (!closed.await(REOPENING.delayNanos(failures), NANOSECONDS));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Connection reopen() throws IOException {
    Connection fresh = opener.open();
    connection = fresh;
    reopened.increment();
    return fresh;
  }

  private void read(Connection from, Consumer<ByteBuffer> onDatagram) throws IOException {
    Kiss.Reader frames = new Kiss.Reader(maxDatagram, onDatagram, broken::increment);
    byte[] buffer = new byte[READ_BYTES];
    while (closed.getCount() > 0) {
      frames.read(buffer, from.read(buffer));
    }
  }

  /** Without a modem the frame is lost, as it would be out of range. */
  void write(byte[] frame) {
    Connection to = connection;
    if (to == null) {
      unsent.increment();
      return;
    }
    try {
      to.write(frame);
    } catch (IOException e) {
      unsent.increment();
      warn(e);
      to.close();
    }
  }

  private void warn(IOException cause) {
    if (closed.getCount() > 0) {
      context.warnOnce(
          "lost",
          "The modem at %s is lost: %s. The node opens it again when it is back."
              .formatted(Text.quote(name), cause.getMessage()));
    }
  }

  void close() {
    closed.countDown();
    disconnect();
  }

  private void disconnect() {
    Connection last = connection;
    connection = null;
    if (last != null) {
      last.close();
    }
  }
}
