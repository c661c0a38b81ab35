package dev.earshot.core.security;

import dev.earshot.core.config.KeyFile;
import dev.earshot.core.config.Settings;
import dev.earshot.core.config.Setup;
import dev.earshot.spi.Setting;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The network keys of a node: the first seals, and any opens. Those in a file follow its edits. */
public final class KeyRing {
  static final Setting<Optional<String>> KEY = secret("key");
  static final Setting<Optional<String>> ACCEPT = secret("key.accept");
  static final Setting<Optional<KeyFile>> FILE = KeyFile.setting("key.file");
  public static final List<Setting<?>> SETTINGS = List.of(KEY, ACCEPT, FILE);

  /** Every datagram under a wrong key is tried with each. */
  private static final int MAX_KEYS = 4;

  private final Setup setup;
  private final @Nullable KeyFile file;
  private final AtomicBoolean reading = new AtomicBoolean();
  private volatile List<String> texts = List.of();
  private volatile List<NetworkKey> keys = List.of();

  public KeyRing(Setup setup) {
    this.setup = setup;
    file = setup.settings().get(FILE).orElse(null);
    List<String> given = new ArrayList<>();
    setup.settings().get(KEY).ifPresent(given::add);
    Optional<String> further = setup.settings().get(ACCEPT);
    if (file != null && (!given.isEmpty() || further.isPresent())) {
      throw new IllegalArgumentException(
          "The setting key.file does not go with key or key.accept: put every key in the file.");
    }
    if (given.isEmpty() && further.isPresent()) {
      throw new IllegalArgumentException("The setting key.accept needs a key to seal with.");
    }
    further.ifPresent(given::add);
    use(file == null ? given : read(file));
  }

  /** Returns the keys. There are none for the node's whole life, or some. */
  public List<NetworkKey> keys() {
    return keys;
  }

  /** Reads the file again, off the protocol thread: a disk may hang, and stretching is slow. */
  public void refresh() {
    KeyFile source = file;
    if (source != null && !reading.getAndSet(true)) {
      setup.host().listeners().execute(() -> reread(source));
    }
  }

  private void reread(KeyFile source) {
    try {
      use(read(source));
    } catch (IllegalArgumentException e) {
      String fault = e.getMessage() + " The node keeps the keys that it has.";
      setup.warnings().once(fault, fault);
    } finally {
      reading.set(false);
    }
  }

  private void use(List<String> fresh) {
    if (!fresh.equals(texts)) {
      keys = fresh.stream().map(text -> new NetworkKey(text, setup.network())).toList();
      texts = fresh;
    }
  }

  private static List<String> read(KeyFile file) {
    List<String> found = file.read(NetworkKey::check);
    if (found.isEmpty() || found.size() > MAX_KEYS) {
      throw file.refusal("it holds %d keys, and takes 1 to %d".formatted(found.size(), MAX_KEYS));
    }
    return found;
  }

  /** An empty value is an error, so that an unset shell variable does not open the network. */
  private static Setting<Optional<String>> secret(String key) {
    return new Setting<>(key, Settings.NONE, Settings.unlessNone(NetworkKey::check), true);
  }
}
