package dev.earshot.core.security;

import dev.earshot.NodeId;
import dev.earshot.core.config.Setup;
import dev.earshot.core.crypto.X25519;
import dev.earshot.spi.KeyText;
import dev.earshot.toolkit.wire.FrameWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** This node's identity and the keys that it trusts, in the form in which they agree on secrets. */
public final class SealingKeys {
  private final String network;
  private final RandomGenerator random;
  private final Trust trust;
  private final SignatureBudget budget;
  private @Nullable X25519 own;

  SealingKeys(Setup setup, Trust trust, SignatureBudget budget) {
    this.trust = trust;
    this.budget = budget;
    network = setup.network();
    random = setup.host().random();
  }

  public boolean hasIdentity() {
    return trust.privateKey() != null;
  }

  /** Returns the public key of this node's identity, as text. For any thread. */
  public Optional<String> publicKey() {
    return Optional.ofNullable(trust.publicKey()).map(KeyText.PUBLIC::write);
  }

  /** Refuses a key that the app has named, if nothing can be sealed for it. For any thread. */
  public void checkReaderKey(String key) {
    Trust.readPublicKey(key);
    if (!hasIdentity()) {
      throw new IllegalStateException("Sealing needs the setting identity or identity.file.");
    }
  }

  /** Tells whether this node has an identity, and trusts a key for the peer. For any thread. */
  public boolean sealsFor(NodeId peer) {
    return hasIdentity() && trust.verifies(peer);
  }

  /** Tells whether what is not sealed is refused. For any thread. */
  public boolean isRequired() {
    return trust.onlySealed();
  }

  /** Returns this node's key pair, which is derived on first use to keep the start short. */
  public X25519 own() {
    if (own == null) {
      byte[] privateKey = trust.privateKey();
      if (privateKey == null) {
        throw new IllegalStateException("This node has no identity.");
      }
      own = X25519.ofEd25519(privateKey);
    }
    return own;
  }

  public X25519 ephemeral() {
    return X25519.generate(random);
  }

  public byte[] secret(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  List<byte[]> trustedFor(NodeId id) {
    return trust.keysOf(id).stream().map(X25519::publicKeyOfEd25519).toList();
  }

  /** Tells whether the key is trusted for the id, or none is. */
  public boolean admits(NodeId id, byte[] publicKey) {
    List<byte[]> trusted = trustedFor(id);
    return trusted.isEmpty() || trusted.stream().anyMatch(key -> Arrays.equals(key, publicKey));
  }

  /** Returns the bytes that bind a secret to its use, its network and its two ends. */
  public byte[] binding(String use, NodeId from, NodeId to) {
    return new FrameWriter()
        .text("earshot " + use)
        .text(network)
        .text(from.value())
        .text(to.value())
        .toArray();
  }

  /** Does work with public keys, and counts its time as that of signatures. */
  public <T extends @Nullable Object> T charge(Supplier<T> work) {
    return budget.charge(work);
  }
}
