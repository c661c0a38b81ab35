package dev.earshot.core.mail;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.earshot.spi.Folder;
import dev.earshot.spi.Text;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** A directory that one node has locked. It uses streams, since an interrupt closes a channel. */
final class DiskFolder implements Folder {
  private static final String LOCK = "earshot.lock";

  /** A second try from this process must not touch the file: closing it would drop the lock. */
  private static final Set<Path> LOCKED = ConcurrentHashMap.newKeySet();

  private final Path path;
  private final FileChannel lock;
  private final boolean isPosix;

  private DiskFolder(Path path, FileChannel lock) {
    this.path = path;
    this.lock = lock;
    isPosix = isPosix(path);
  }

  /** Creates the directory if need be, for its owner alone, and locks it. */
  static DiskFolder open(Path given) {
    String name = "The mail.folder " + Text.quote(given.toString());
    try {
      Path path = create(given).toRealPath();
      if (LOCKED.add(path)) {
        FileChannel lock = null;
        boolean locked = false;
        try {
          lock = FileChannel.open(path.resolve(LOCK), CREATE, WRITE);
          locked = lock.tryLock() != null;
          if (locked) {
            return new DiskFolder(path, lock);
          }
        } finally {
          if (!locked) {
            LOCKED.remove(path);
            if (lock != null) {
              lock.close();
            }
          }
        }
      }
    } catch (IOException e) {
      throw new IllegalStateException(name + " cannot be opened as a folder: " + e, e);
    }
    throw new IllegalStateException(name + " is in use by another node. Give each node its own.");
  }

  private static Path create(Path path) throws IOException {
    if (Files.isDirectory(path)) {
      return path;
    }
    if (!isPosix(path)) {
      return Files.createDirectories(path);
    }
    Files.createDirectories(
        path, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    sync(path.resolve(".."));
    return path;
  }

  private static boolean isPosix(Path path) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix");
  }

  @Override
  public List<String> list() throws IOException {
    try (Stream<Path> files = Files.list(path)) {
      return files.map(file -> String.valueOf(file.getFileName())).toList();
    } catch (UncheckedIOException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  @Override
  public byte[] read(String name, int maxBytes) throws IOException {
    try (InputStream in = new FileInputStream(path.resolve(name).toFile())) {
      return in.readNBytes(maxBytes);
    }
  }

  @Override
  public void write(String name, long offset, byte[] bytes) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(path.resolve(name).toFile(), "rw")) {
      file.seek(offset);
      file.write(bytes);
      file.setLength(offset + bytes.length);
      file.getFD().sync();
    }
    if (offset == 0) {
      syncNames();
    }
  }

  @Override
  public void rename(String from, String to) throws IOException {
    Files.move(path.resolve(from), path.resolve(to), StandardCopyOption.ATOMIC_MOVE);
    syncNames();
  }

  @Override
  public void delete(String name) throws IOException {
    if (Files.deleteIfExists(path.resolve(name))) {
      syncNames();
    }
  }

  /** Windows cannot open a directory, and journals its names without being asked. */
  private void syncNames() throws IOException {
    if (isPosix) {
      sync(path);
    }
  }

  private static void sync(Path directory) throws IOException {
    boolean interrupted = Thread.interrupted();
    try (FileChannel channel = FileChannel.open(directory, READ)) {
      channel.force(true);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  void unlock() throws IOException {
    try {
      lock.close();
    } finally {
      LOCKED.remove(path);
    }
  }

  @Override
  public String toString() {
    return path.toString();
  }
}
