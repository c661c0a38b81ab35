package dev.earshot.serial;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Transport;
import dev.earshot.toolkit.radio.LoRa;
import java.nio.ByteBuffer;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;

/**
 * Hands the modem one datagram at a time, each when the one before has had its time on the air. The
 * line to a modem is faster than its radio, and KISS has no way to say that a buffer is full.
 */
final class SerialTransport implements Transport {
  /** The node takes turns by itself, so this only has to hold a burst, such as a goodbye. */
  private static final int MAX_WAITING = 8;

  private static final int CLOSE_SECONDS = 2;

  /** KISS does not say who sent a frame. */
  private static final String ANY_SENDER = "radio";

  private final Modem modem;
  private final int maxDatagram;
  private final long bitsPerSecond;
  private final @Nullable LoRa lora;
  private final CountDownLatch closing = new CountDownLatch(1);
  private final ThreadPoolExecutor writer =
      new ThreadPoolExecutor(
          1, 1, 0, SECONDS, new ArrayBlockingQueue<>(MAX_WAITING), SerialTransport::newWriter);

  /** Takes a rate of 0 where none is known. */
  SerialTransport(Modem modem, int maxDatagram, long bitsPerSecond, @Nullable LoRa lora) {
    this.modem = modem;
    this.maxDatagram = maxDatagram;
    this.bitsPerSecond = bitsPerSecond;
    this.lora = lora;
  }

  private static Thread newWriter(Runnable task) {
    Thread thread = new Thread(task, "earshot-serial-writer");
    thread.setDaemon(true);
    return thread;
  }

  @Override
  public void open(Receiver receiver) {
    modem.open(datagram -> receiver.receive(ANY_SENDER, datagram));
  }

  @Override
  public boolean broadcast(ByteBuffer datagram) {
    byte[] frame = Kiss.frame(datagram);
    long pause = pauseAfter(datagram.remaining());
    try {
      writer.execute(() -> write(frame, pause));
      return true;
    } catch (RejectedExecutionException full) {
      return false;
    }
  }

  private long pauseAfter(int bytes) {
    long byRate = bitsPerSecond == 0 ? 0 : SECONDS.toNanos(bytes) * Byte.SIZE / bitsPerSecond;
    return Math.max(byRate, airtimeNanos(bytes));
  }

  /** The last few go without a pause, into the modem's buffer, since closing cannot wait long. */
  private void write(byte[] frame, long pauseNanos) {
    modem.write(frame);
    try {
      var unused = closing.await(pauseNanos, NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public int maxDatagram() {
    return maxDatagram;
  }

  @Override
  public long bitsPerSecond() {
    return bitsPerSecond;
  }

  @Override
  public long airtimeNanos(int bytes) {
    return lora == null ? 0 : lora.airtimeNanos(bytes);
  }

  @Override
  public void close() {
    closing.countDown();
    writer.shutdown();
    try {
      var unused = writer.awaitTermination(CLOSE_SECONDS, SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      modem.close();
    }
  }
}
