package dev.earshot.cli;

import dev.earshot.lab.Await;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;

/**
 * Modems in a row on pseudo-terminals, each heard by the next alone. They share one channel with a
 * rate, which damages one frame in twenty and puts noise before another.
 */
final class PtyLine implements AutoCloseable {
  private static final int FRAME_END = 0xc0;
  private static final int ONE_IN = 20;

  private final Path folder;
  private final long bitsPerSecond;
  private final Random random = new Random(1);
  private final Map<Integer, Process> modems = new ConcurrentHashMap<>();

  PtyLine(Path folder, long bitsPerSecond) {
    this.folder = folder;
    this.bitsPerSecond = bitsPerSecond;
  }

  /** Returns the port of the modem at that place. */
  Path plugIn(int place) throws IOException {
    Path port = folder.resolve("tty" + place);
    Process modem = new ProcessBuilder("socat", "pty,raw,echo=0,link=" + port, "stdio").start();
    modems.put(place, modem);
    Thread thread = new Thread(() -> carry(place, modem.getInputStream()));
    thread.setDaemon(true);
    thread.start();
    Await.until("the port " + port, () -> Files.exists(port));
    return port;
  }

  void unplug(int place) {
    Process modem = modems.remove(place);
    modem.destroy();
    Await.until("the modem's end", () -> !modem.isAlive());
  }

  private void carry(int place, InputStream in) {
    ByteArrayOutputStream frame = new ByteArrayOutputStream();
    try {
      for (int next = in.read(); next >= 0; next = in.read()) {
        frame.write(next);
        if (next == FRAME_END && frame.size() > 1) {
          transmit(place, frame.toByteArray());
          frame.reset();
        }
      }
    } catch (IOException | UncheckedIOException expected) {
      // It was unplugged.
    }
  }

  private synchronized void transmit(int from, byte[] frame) {
    LockSupport.parkNanos(frame.length * 8_000_000_000L / bitsPerSecond);
    for (int to : new int[] {from - 1, from + 1}) {
      byte[] noise = new byte[random.nextInt(ONE_IN) == 0 ? random.nextInt(300) : 0];
      random.nextBytes(noise);
      byte[] heard = frame.clone();
      if (random.nextInt(ONE_IN) == 0) {
        heard[random.nextInt(heard.length)] ^= 0x10;
      }
      Process modem = modems.get(to);
      try {
        if (modem != null) {
          modem.getOutputStream().write(noise);
          modem.getOutputStream().write(heard);
          modem.getOutputStream().flush();
        }
      } catch (IOException expected) {
        // That one was unplugged.
      }
    }
  }

  @Override
  public void close() {
    modems.values().forEach(Process::destroy);
  }
}
