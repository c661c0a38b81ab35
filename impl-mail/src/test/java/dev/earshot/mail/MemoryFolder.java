package dev.earshot.mail;

import dev.earshot.spi.Folder;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.random.RandomGenerator;

/** A folder whose disk can fill up, and whose power can be cut in the middle of any change. */
final class MemoryFolder implements Folder {
  final Map<String, byte[]> files = new TreeMap<>();
  boolean isFull;

  private RandomGenerator random;
  private Runnable onCut;
  private int changesLeft = -1;
  private boolean isOff;

  /** Has the change after so many others be cut short. */
  void cutAfter(int changes, RandomGenerator random, Runnable onCut) {
    this.changesLeft = changes;
    this.random = random;
    this.onCut = onCut;
  }

  void restorePower() {
    isOff = false;
    changesLeft = -1;
  }

  List<String> mailFiles() {
    return list().stream().filter(name -> name.endsWith(".mail")).toList();
  }

  @Override
  public List<String> list() {
    return List.copyOf(files.keySet());
  }

  @Override
  public byte[] read(String name, int maxBytes) throws IOException {
    if (!files.containsKey(name)) {
      throw new FileNotFoundException(name);
    }
    return Arrays.copyOf(files.get(name), Math.min(maxBytes, files.get(name).length));
  }

  @Override
  public void write(String name, long offset, byte[] bytes) throws IOException {
    if (isFull) {
      put(name, offset, Arrays.copyOf(bytes, bytes.length / 2));
      throw new IOException("No space left on device");
    }
    change(() -> put(name, offset, bytes), () -> put(name, offset, torn(bytes)));
  }

  /** Any length, with a stretch that never reached the disk. */
  private byte[] torn(byte[] bytes) {
    byte[] torn = Arrays.copyOf(bytes, random.nextInt(bytes.length + 1));
    int from = random.nextInt(torn.length + 1);
    Arrays.fill(torn, from, random.nextInt(from, torn.length + 1), (byte) random.nextInt(2));
    return torn;
  }

  private void put(String name, long offset, byte[] bytes) {
    byte[] file = Arrays.copyOf(files.getOrDefault(name, new byte[0]), (int) offset + bytes.length);
    System.arraycopy(bytes, 0, file, (int) offset, bytes.length);
    files.put(name, file);
  }

  @Override
  public void rename(String from, String to) throws IOException {
    change(() -> files.put(to, files.remove(from)), () -> {});
  }

  @Override
  public void delete(String name) throws IOException {
    change(() -> files.remove(name), () -> {});
  }

  private void change(Runnable whole, Runnable cutShort) throws IOException {
    if (!isOff && changesLeft-- == 0) {
      (random.nextInt(3) == 0 ? whole : cutShort).run();
      isOff = true;
      onCut.run();
    }
    if (isOff) {
      throw new IOException("The power is off");
    }
    whole.run();
  }

  @Override
  public String toString() {
    return "memory";
  }
}
