package dev.earshot.core.security;

import dev.earshot.NodeId;
import dev.earshot.core.config.KeyFile;
import dev.earshot.core.config.Settings;
import dev.earshot.spi.KeyText;
import dev.earshot.spi.Setting;
import dev.earshot.spi.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * This node's identity, and the public keys that it trusts for each id: those in its settings, and
 * the one in which an id ends. It is fixed at the start, so what was admitted stays verified.
 */
public final class Trust {
  static final Setting<Optional<byte[]>> IDENTITY =
      new Setting<>("identity", Settings.NONE, Settings.unlessNone(Trust::readIdentity), true);
  static final Setting<Optional<KeyFile>> IDENTITY_FILE = KeyFile.setting("identity.file");
  static final Setting<List<byte[]>> PEER = Setting.of("trust.peer.", "", Trust::readPublicKeys);
  static final Setting<Optional<KeyFile>> FILE = KeyFile.setting("trust.file");
  static final Setting<Boolean> ONLY = Setting.flag("trust.only", false);
  static final Setting<Boolean> SEALED_ONLY = Setting.flag("sealed.only", false);
  public static final List<Setting<?>> SETTINGS =
      List.of(IDENTITY, IDENTITY_FILE, PEER, FILE, ONLY, SEALED_ONLY);

  private final Map<NodeId, List<byte[]>> pinned = new HashMap<>();
  private final byte @Nullable [] privateKey;
  private final byte @Nullable [] publicKey;
  private final boolean onlyVerified;
  private final boolean onlySealed;

  Trust(NodeId self, Settings settings) {
    onlyVerified = settings.get(ONLY);
    settings.getAll(PEER).forEach((id, keys) -> keys.forEach(key -> pin(NodeId.of(id), key)));
    settings.get(FILE).ifPresent(this::pinAll);
    byte[] identity = identity(settings);
    onlySealed = settings.get(SEALED_ONLY);
    if (onlySealed && identity == null) {
      throw new IllegalArgumentException(
          "The setting sealed.only needs identity or identity.file: without one, nothing is sealed.");
    }
    privateKey = identity == null ? null : privateHalf(identity);
    byte[] own = identity == null ? null : publicHalf(identity);
    publicKey = own;
    if (verifies(self) && keysOf(self).stream().noneMatch(key -> Arrays.equals(key, own))) {
      throw new IllegalArgumentException(
          "The id %s is bound to a public key, and the setting identity does not go with that key. Peers would refuse what this node says."
              .formatted(Text.quote(self.value())));
    }
    if (own != null && !verifies(self)) {
      pin(self, own);
    }
  }

  byte @Nullable [] privateKey() {
    return privateKey;
  }

  byte @Nullable [] publicKey() {
    return publicKey;
  }

  boolean onlySealed() {
    return onlySealed;
  }

  boolean verifies(NodeId id) {
    return !keysOf(id).isEmpty();
  }

  boolean shows(NodeId id) {
    return !onlyVerified || verifies(id);
  }

  List<byte[]> keysOf(NodeId id) {
    String name = id.value();
    int start = name.length() - KeyText.PUBLIC.length();
    if (start >= 0 && KeyText.PUBLIC.matches(name.substring(start))) {
      return List.of(KeyText.PUBLIC.read(name.substring(start)));
    }
    return pinned.getOrDefault(id, List.of());
  }

  /** An empty file is refused: it may have been cut short, and would let every forgery in. */
  private void pinAll(KeyFile file) {
    List<Map.Entry<NodeId, byte[]>> pins = file.read(Trust::readPin);
    if (pins.isEmpty()) {
      throw file.refusal("it holds no key");
    }
    pins.forEach(pin -> pin(pin.getKey(), pin.getValue()));
  }

  private void pin(NodeId id, byte[] key) {
    pinned.computeIfAbsent(id, unused -> new ArrayList<>()).add(key);
  }

  private static byte @Nullable [] identity(Settings settings) {
    byte[] given = settings.get(IDENTITY).orElse(null);
    KeyFile file = settings.get(IDENTITY_FILE).orElse(null);
    if (file == null) {
      return given;
    }
    if (given != null) {
      throw new IllegalArgumentException("The setting identity.file does not go with identity.");
    }
    List<byte[]> found = file.read(Trust::readIdentity);
    if (found.size() != 1) {
      throw file.refusal("it holds %d identities, and takes one".formatted(found.size()));
    }
    return found.get(0);
  }

  private static byte[] readIdentity(String text) {
    byte[] identity = KeyText.IDENTITY.read(text);
    byte[] trial = new byte[1];
    if (!Ed25519.verify(publicHalf(identity), trial, Ed25519.sign(privateHalf(identity), trial))) {
      throw new IllegalArgumentException("expected an identity, and this one is damaged");
    }
    return identity;
  }

  private static List<byte[]> readPublicKeys(String text) {
    return Arrays.stream(text.split(",", -1)).map(String::strip).map(Trust::readPublicKey).toList();
  }

  static byte[] readPublicKey(String text) {
    byte[] key = KeyText.PUBLIC.read(text);
    if (Ed25519.hasSmallOrder(key)) {
      throw new IllegalArgumentException(
          "expected a public key from earshot keygen; this one has small order, so anyone can sign for it");
    }
    return key;
  }

  private static Map.Entry<NodeId, byte[]> readPin(String line) {
    String[] parts = line.split("\\s+", 2);
    if (parts.length < 2 || !KeyText.resembles(parts[0])) {
      throw new IllegalArgumentException("expected a public key, a space and an id");
    }
    return Map.entry(NodeId.of(parts[1]), readPublicKey(parts[0]));
  }

  private static byte[] privateHalf(byte[] identity) {
    return Arrays.copyOf(identity, Ed25519.KEY_BYTES);
  }

  private static byte[] publicHalf(byte[] identity) {
    return Arrays.copyOfRange(identity, Ed25519.KEY_BYTES, identity.length);
  }
}
