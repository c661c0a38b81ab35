package dev.earshot.core;

import dev.earshot.spi.Signatures.Purpose;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.NodeId;
import dev.earshot.core.Drops.Reason;
import dev.earshot.spi.Signatures;
import dev.earshot.spi.Text;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Makes and checks signatures, and keeps count of the protocol thread's time that they take.
 *
 * <pre>
 * statement = "earshot " and the purpose in lower case, as text | network text | author text | content
 * </pre>
 */
final class Notary implements Signatures {
  /** The least that a signature is charged, which is all in virtual time. */
  private static final long LEAST_COST = MILLISECONDS.toNanos(1);

  /** Anything longer was a pause of the process. */
  private static final long MOST_COST = MILLISECONDS.toNanos(200);

  private static final long BURST = MILLISECONDS.toNanos(100);

  /** Past this debt, even the frame at hand gets no more checks, lest neighbours give up on us. */
  private static final long MAX_DEBT = SECONDS.toNanos(2);

  private static final int REMEMBERED = 4_096;

  private final Setup setup;
  private final Trust trust;
  private final Drops drops;

  /** Digests of what has passed, since gossip and caches bring the same many times. */
  private final Set<ByteBuffer> passed = new LinkedHashSet<>();

  private long paidUntil;

  Notary(Setup setup, Drops drops) {
    this.setup = setup;
    this.drops = drops;
    trust = new Trust(setup.id(), setup.settings());
    paidUntil = setup.host().nanos();
  }

  @Override
  public boolean signs() {
    return trust.privateKey() != null;
  }

  @Override
  public byte[] sign(Purpose purpose, ByteBuffer content) {
    return signs() ? charged(() -> signOffThread(purpose, content)) : new byte[0];
  }

  /** Signs on any thread, at that thread's cost. */
  byte[] signOffThread(Purpose purpose, ByteBuffer content) {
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
    ByteBuffer digest = digest(statement, signature);
    if (passed.contains(digest)) {
      return true;
    }
    if (delayNanos() > MAX_DEBT) {
      drops.count(Reason.THROTTLED);
      return false;
    }
    if (trust.keysOf(author).stream()
        .noneMatch(key -> charged(() -> Ed25519.verify(key, statement, signature)))) {
      return refuse(author, purpose, "is not signed with that id's key");
    }
    passed.add(digest);
    if (passed.size() > REMEMBERED) {
      passed.remove(passed.iterator().next());
    }
    return true;
  }

  @Override
  public long delayNanos() {
    return Math.max(0, paidUntil - setup.host().nanos() - BURST);
  }

  /** Charges twice the time taken, which leaves half of the thread to everything else. */
  private <T> T charged(Supplier<T> work) {
    long began = setup.host().nanos();
    T result = work.get();
    long cost = Math.max(LEAST_COST, Math.min(MOST_COST, 2 * (setup.host().nanos() - began)));
    paidUntil = began + Math.max(0, paidUntil - began) + cost;
    return result;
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
    String label = "earshot " + word(purpose);
    int head =
        Wire.textSize(label) + Wire.textSize(setup.network()) + Wire.textSize(author.value());
    ByteBuffer out = ByteBuffer.allocate(head + content.remaining());
    Wire.putText(out, label);
    Wire.putText(out, setup.network());
    Wire.putText(out, author.value());
    return out.put(content.duplicate()).array();
  }

  private static String word(Purpose purpose) {
    return purpose.name().toLowerCase(Locale.ROOT);
  }

  private static ByteBuffer digest(byte[] statement, byte[] signature) {
    try {
      MessageDigest sha = MessageDigest.getInstance("SHA-256");
      sha.update(signature);
      return ByteBuffer.wrap(sha.digest(statement));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("This JVM lacks SHA-256", e);
    }
  }
}
