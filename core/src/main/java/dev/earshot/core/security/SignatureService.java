package dev.earshot.core.security;

import dev.earshot.NodeId;
import dev.earshot.core.config.Setup;
import dev.earshot.core.crypto.Sha256;
import dev.earshot.core.metrics.Drops;
import dev.earshot.core.metrics.Drops.Reason;
import dev.earshot.spi.Sealer;
import dev.earshot.spi.Signatures;
import dev.earshot.spi.Signatures.Purpose;
import dev.earshot.spi.Text;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.wire.FrameWriter;
import java.nio.ByteBuffer;
import java.util.Locale;

/**
 * Makes and checks signatures.
 *
 * <pre>
 * statement = "earshot " and the purpose in lower case, as text | network text | author text | content
 * </pre>
 */
public final class SignatureService implements Signatures {
  private static final int VERIFIED_CACHE_SIZE = 4_096;

  private final Setup setup;
  private final Trust trust;
  private final Drops drops;

  /** Digests of what has passed, since gossip and caches bring the same many times. */
  private final BoundedMap<ByteBuffer, Boolean> verified = new BoundedMap<>(VERIFIED_CACHE_SIZE);

  private final SignatureBudget budget;
  private final SealingKeys sealingKeys;
  private long skippedChecks;

  public SignatureService(Setup setup, Drops drops) {
    this.setup = setup;
    this.drops = drops;
    trust = new Trust(setup.id(), setup.settings());
    budget = new SignatureBudget(setup.host());
    sealingKeys = new SealingKeys(setup, trust, budget);
  }

  /** Returns the same keys and the same budget, for sealing. */
  public SealingKeys sealingKeys() {
    return sealingKeys;
  }

  public Sealer sealer() {
    return new HpkeSealer(sealingKeys, setup.id());
  }

  @Override
  public boolean signs() {
    return trust.privateKey() != null;
  }

  @Override
  public byte[] sign(Purpose purpose, ByteBuffer content) {
    return signs() ? budget.charge(() -> signOffThread(purpose, content)) : new byte[0];
  }

  /** Signs on any thread, at that thread's cost. */
  public byte[] signOffThread(Purpose purpose, ByteBuffer content) {
    byte[] key = trust.privateKey();
    return key == null ? new byte[0] : Ed25519.sign(key, statement(setup.id(), purpose, content));
  }

  @Override
  public boolean verifies(NodeId id) {
    return trust.verifies(id);
  }

  @Override
  public boolean shows(NodeId author) {
    return trust.shows(author);
  }

  @Override
  public boolean admits(NodeId author, Purpose purpose, ByteBuffer content, byte[] signature) {
    if (!verifies(author)) {
      return true;
    }
    if (signature.length != BYTES) {
      return refuse(author, purpose, "has no signature");
    }
    byte[] statement = statement(author, purpose, content);
    ByteBuffer digest = ByteBuffer.wrap(Sha256.hash(signature, statement));
    if (verified.get(digest) != null) {
      return true;
    }
    if (budget.isExhausted()) {
      drops.count(Reason.THROTTLED);
      skippedChecks++;
      return false;
    }
    if (trust.keysOf(author).stream()
        .noneMatch(key -> budget.charge(() -> Ed25519.verify(key, statement, signature)))) {
      return refuse(author, purpose, "is not signed with that id's key");
    }
    verified.put(digest, true);
    return true;
  }

  @Override
  public long skippedChecks() {
    return skippedChecks;
  }

  @Override
  public long delayNanos() {
    return budget.delayNanos();
  }

  private boolean refuse(NodeId author, Purpose purpose, String fault) {
    drops.count(Reason.FORGED);
    if (!setup.warnings().has("forged")) {
      setup
          .warnings()
          .once(
              "forged",
              "A %s in the name of %s %s, and is refused. It is forged, or that node lacks the right identity."
                  .formatted(word(purpose), Text.quote(author.value()), fault)
                  .replaceFirst("^A (?=[aeiou])", "An "));
    }
    return false;
  }

  private byte[] statement(NodeId author, Purpose purpose, ByteBuffer content) {
    return new FrameWriter()
        .text("earshot " + word(purpose))
        .text(setup.network())
        .text(author.value())
        .bytes(content)
        .toArray();
  }

  private static String word(Purpose purpose) {
    return purpose.name().toLowerCase(Locale.ROOT);
  }
}
