package dev.earshot.serial;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.UnknownHostException;

/** A modem that listens on a TCP port, as Dire Wolf does. */
final class TcpConnection implements Connection {
  private static final int CONNECT_MILLIS = 5_000;

  private final Socket socket = new Socket();

  TcpConnection(String host, int port) throws IOException {
    try {
      socket.connect(new InetSocketAddress(host, port), CONNECT_MILLIS);
      socket.setTcpNoDelay(true);
      socket.setKeepAlive(true);
    } catch (IOException e) {
      close();
      throw e instanceof UnknownHostException ? new IOException("that host has no address", e) : e;
    }
  }

  @Override
  public int read(byte[] buffer) throws IOException {
    int count = socket.getInputStream().read(buffer);
    if (count < 0) {
      throw new EOFException("the modem closed the connection");
    }
    return count;
  }

  @Override
  public void write(byte[] bytes) throws IOException {
    socket.getOutputStream().write(bytes);
  }

  @Override
  public void close() {
    try {
      socket.close();
    } catch (IOException ignored) {
      // There is nothing left to do with it.
    }
  }
}
