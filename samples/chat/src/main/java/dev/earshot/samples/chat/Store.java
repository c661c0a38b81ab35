package dev.earshot.samples.chat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import io.vertx.core.json.JsonObject;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Function;

/** One user's folder of small JSON files. Each is written whole or not at all. */
final class Store implements Closeable {
  private final Path folder;
  private final FileChannel lock;

  /** Opens the folder of that name on that network, for this process alone. */
  Store(Path parent, String network, String id) throws IOException {
    folder = parent.resolve(UUID.nameUUIDFromBytes((network + '\0' + id).getBytes(UTF_8)) + "");
    try {
      Files.createDirectories(folder);
      if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
      }
      lock = FileChannel.open(folder.resolve("lock"), CREATE, WRITE);
    } catch (IOException e) {
      String cause =
          e instanceof AccessDeniedException ? parent + ": no permission" : e.getMessage();
      throw new IOException(
          "Cannot keep messages (" + cause + "); choose a folder with --data.", e);
    }
    if (lock.tryLock() == null) {
      lock.close();
      throw new IOException(id + " is chatting on this machine already; choose another --id.");
    }
  }

  /** Returns where the node keeps its mail. */
  Path mailFolder() {
    return folder.resolve("mail");
  }

  /** Reads the files whose names match the glob. */
  <T> List<T> read(String glob, Function<JsonObject, T> parser) throws IOException {
    List<T> values = new ArrayList<>();
    try (var files = Files.newDirectoryStream(folder, glob + ".json")) {
      for (Path file : files) {
        try {
          values.add(parser.apply(new JsonObject(Files.readString(file))));
        } catch (IOException | RuntimeException e) {
          throw new IOException("Cannot read " + file + "; mend it or move it away.", e);
        }
      }
    }
    return values;
  }

  void write(String name, JsonObject value) {
    try {
      Path draft = folder.resolve("draft");
      Files.write(draft, value.toBuffer().getBytes(), CREATE, TRUNCATE_EXISTING, WRITE, SYNC);
      Files.move(draft, folder.resolve(name + ".json"), ATOMIC_MOVE);
    } catch (IOException e) {
      throw new Failure(e);
    }
  }

  void delete(String name) {
    try {
      Files.deleteIfExists(folder.resolve(name + ".json"));
    } catch (IOException e) {
      throw new Failure(e);
    }
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }

  /** The disk is full, or the folder is gone. */
  static final class Failure extends IllegalStateException {
    private static final long serialVersionUID = 1;

    Failure(IOException cause) {
      super("Cannot write to the disk: " + cause.getMessage(), cause);
    }

    @Override
    public String getMessage() {
      return Objects.requireNonNull(super.getMessage());
    }
  }
}
