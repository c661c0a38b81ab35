package dev.earshot.serial;

import java.io.IOException;

/** An open way to the modem. One thread reads and one writes, and any may close it. */
interface Connection {
  /** Opens a connection. */
  @FunctionalInterface
  interface Opener {
    /** Throws with a message that names the cause, as the end of a sentence. */
    Connection open() throws IOException;
  }

  /** Waits for bytes, and returns how many came, which may be none. Throws once it is lost. */
  int read(byte[] buffer) throws IOException;

  void write(byte[] bytes) throws IOException;

  /** Ends a read or a write that is waiting, too. */
  void close();
}
