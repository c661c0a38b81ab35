package dev.earshot.serial;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import java.io.File;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;

/** A serial port, with 8 data bits, no parity, one stop bit and no flow control. */
final class PortConnection implements Connection {
  private static final int READ_MILLIS = 500;
  private static final int WRITE_MILLIS = 5_000;
  private static final long EXIT_MILLIS = 2_000;

  private static final Set<PortConnection> OPEN = ConcurrentHashMap.newKeySet();
  private static boolean holdsExit;

  private final SerialPort port;
  private final CountDownLatch closed = new CountDownLatch(1);

  PortConnection(String name, int baud) throws IOException {
    // Given a path that is missing, jSerialComm would try a device of the same name in /dev.
    if (name.contains("/") && !new File(name).exists()) {
      throw new IOException("there is no such port");
    }
    try {
      port = SerialPort.getCommPort(name);
    } catch (SerialPortInvalidPortException e) {
      throw new IOException("there is no such port", e);
    } catch (LinkageError e) {
      throw new IOException("jSerialComm cannot load its native library: " + e, e);
    }
    port.setComPortParameters(baud, Byte.SIZE, SerialPort.ONE_STOP_BIT, SerialPort.NO_PARITY);
    port.setComPortTimeouts(
        SerialPort.TIMEOUT_READ_SEMI_BLOCKING | SerialPort.TIMEOUT_WRITE_BLOCKING,
        READ_MILLIS,
        WRITE_MILLIS);
    if (!port.openPort(0)) {
      throw new IOException(whyNotOpen());
    }
    holdExit();
    OPEN.add(this);
  }

  private String whyNotOpen() {
    File device = new File(port.getSystemPortPath());
    if (device.exists() && !(device.canRead() && device.canWrite())) {
      return "this user may not use it. On Linux, join the group that owns it, often dialout";
    }
    return "another program has it, or it is no serial port (system error %d)"
        .formatted(port.getLastErrorCode());
  }

  /** At the JVM's exit jSerialComm closes its ports, before an app's hook could say goodbye. */
  private static synchronized void holdExit() {
    if (!holdsExit) {
      holdsExit = true;
      SerialPort.addShutdownHook(new Thread(PortConnection::awaitAllClosed, "earshot-serial-exit"));
    }
  }

  private static void awaitAllClosed() {
    try {
      for (PortConnection connection : OPEN) {
        if (!connection.closed.await(EXIT_MILLIS, MILLISECONDS)) {
          return;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public int read(byte[] buffer) throws IOException {
    int count = port.readBytes(buffer, buffer.length);
    // A port that was unplugged can read as empty for ever.
    if (count < 0 || (count == 0 && port.bytesAvailable() < 0)) {
      throw new IOException("the port is gone");
    }
    return count;
  }

  @Override
  public void write(byte[] bytes) throws IOException {
    if (port.writeBytes(bytes, bytes.length) != bytes.length) {
      throw new IOException("the port takes no bytes");
    }
  }

  @Override
  public void close() {
    port.closePort();
    OPEN.remove(this);
    closed.countDown();
  }
}
