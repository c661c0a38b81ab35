package dev.earshot.spi;

import java.io.IOException;
import java.util.List;

/**
 * The files in which a node keeps its mail: {@code mail.folder}, or an object that is handed to the
 * builder in its place. Calls may block, never overlap, and never come from the protocol thread.
 */
@Experimental
public interface Folder {
  /** Returns the names of the files, in any order. */
  List<String> list() throws IOException;

  /** Returns the first bytes of a file, up to that many. */
  byte[] read(String name, int maxBytes) throws IOException;

  /**
   * Makes the bytes the end of the file, from that offset on, and creates the file if need be. When
   * this returns, they outlast a power cut. A cut before that may leave anything past the offset.
   */
  void write(String name, long offset, byte[] bytes) throws IOException;

  /** Gives a file the name of another, which it replaces: lastingly, and wholly or not at all. */
  void rename(String from, String to) throws IOException;

  /** Removes a file lastingly, if it is there. */
  void delete(String name) throws IOException;
}
