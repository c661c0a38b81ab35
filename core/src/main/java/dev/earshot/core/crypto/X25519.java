package dev.earshot.core.crypto;

import static java.util.Objects.requireNonNull;

import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.spec.NamedParameterSpec;
import java.security.spec.XECPrivateKeySpec;
import java.security.spec.XECPublicKeySpec;
import java.util.Arrays;
import java.util.random.RandomGenerator;
import javax.crypto.KeyAgreement;
import org.jspecify.annotations.Nullable;

/**
 * An X25519 key pair, with keys of 32 bytes as RFC 7748 writes them. An Ed25519 key maps to one by
 * that RFC's section 4.1, as in libsodium, so one identity both signs and agrees on keys.
 */
public final class X25519 {
  public static final int KEY_BYTES = 32;
  public static final BigInteger PRIME = BigInteger.TWO.pow(255).subtract(BigInteger.valueOf(19));

  private static final String NAME = "X25519";
  private static final int BASE_POINT = 9;

  private final byte[] privateKey;
  private final byte[] publicKey;

  X25519(byte[] privateKey) {
    this.privateKey = privateKey;
    publicKey = requireNonNull(agree(encode(BigInteger.valueOf(BASE_POINT))));
  }

  public static X25519 generate(RandomGenerator random) {
    byte[] privateKey = new byte[KEY_BYTES];
    random.nextBytes(privateKey);
    return new X25519(privateKey);
  }

  public static X25519 ofEd25519(byte[] privateKey) {
    try {
      byte[] expanded = MessageDigest.getInstance("SHA-512").digest(privateKey);
      return new X25519(Arrays.copyOf(expanded, KEY_BYTES));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM lacks SHA-512", e);
    }
  }

  /** Returns u = (1 + y) / (1 - y). A key of small order gives one that {@link #agree} refuses. */
  public static byte[] publicKeyOfEd25519(byte[] publicKey) {
    BigInteger y = coordinateOf(publicKey);
    BigInteger divisor = BigInteger.ONE.subtract(y).mod(PRIME);
    BigInteger inverse = divisor.signum() == 0 ? divisor : divisor.modInverse(PRIME);
    return encode(BigInteger.ONE.add(y).multiply(inverse).mod(PRIME));
  }

  /** Returns the number in a public key of either curve. */
  public static BigInteger coordinateOf(byte[] publicKey) {
    return new BigInteger(1, reversed(publicKey)).clearBit(255);
  }

  public byte[] publicKey() {
    return publicKey.clone();
  }

  /** Returns the shared secret, or null if the other key has small order. */
  byte @Nullable [] agree(byte[] otherPublicKey) {
    try {
      KeyFactory keys = KeyFactory.getInstance(NAME);
      KeyAgreement agreement = KeyAgreement.getInstance(NAME);
      agreement.init(
          keys.generatePrivate(new XECPrivateKeySpec(NamedParameterSpec.X25519, privateKey)));
      var other = new XECPublicKeySpec(NamedParameterSpec.X25519, coordinateOf(otherPublicKey));
      agreement.doPhase(keys.generatePublic(other), true);
      return agreement.generateSecret();
    } catch (InvalidKeyException e) {
      return null;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM lacks " + NAME, e);
    }
  }

  private static byte[] encode(BigInteger coordinate) {
    return Arrays.copyOf(reversed(coordinate.toByteArray()), KEY_BYTES);
  }

  private static byte[] reversed(byte[] bytes) {
    byte[] result = new byte[bytes.length];
    for (int i = 0; i < bytes.length; i++) {
      result[i] = bytes[bytes.length - 1 - i];
    }
    return result;
  }
}
