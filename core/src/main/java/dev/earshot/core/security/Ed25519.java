package dev.earshot.core.security;

import static dev.earshot.core.crypto.X25519.PRIME;

import dev.earshot.core.crypto.X25519;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.Signature;
import java.security.SignatureException;
import java.security.spec.EdECPrivateKeySpec;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.NamedParameterSpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.HexFormat;

/** The JDK's Ed25519, on keys of 32 bytes as RFC 8032 writes them. Safe from any thread. */
final class Ed25519 {
  static final int KEY_BYTES = 32;

  private static final String NAME = "Ed25519";
  private static final byte[] X509_PREFIX = HexFormat.of().parseHex("302a300506032b6570032100");

  private Ed25519() {}

  /**
   * Tells whether the key is one of the eight points of small order, in any encoding. The JDK
   * accepts those, and anyone can sign for them.
   *
   * <p>Orders 1, 2 and 4 have y = 1, -1 and 0. Order 8 has x² = -y², which the curve's equation
   * turns into 121665 y⁴ = 121666 (2 y² - 1).
   */
  static boolean hasSmallOrder(byte[] publicKey) {
    BigInteger ySquared = X25519.coordinateOf(publicKey).pow(2).mod(PRIME);
    BigInteger left = ySquared.pow(2).multiply(BigInteger.valueOf(121_665));
    BigInteger right =
        ySquared.shiftLeft(1).subtract(BigInteger.ONE).multiply(BigInteger.valueOf(121_666));
    return ySquared.bitLength() <= 1 || left.subtract(right).mod(PRIME).signum() == 0;
  }

  static byte[] sign(byte[] privateKey, byte[] statement) {
    try {
      Signature signer = Signature.getInstance(NAME);
      signer.initSign(
          KeyFactory.getInstance(NAME)
              .generatePrivate(new EdECPrivateKeySpec(NamedParameterSpec.ED25519, privateKey)));
      signer.update(statement);
      return signer.sign();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM lacks " + NAME, e);
    }
  }

  static boolean verify(byte[] publicKey, byte[] statement, byte[] signature) {
    if (hasSmallOrder(publicKey)) {
      return false;
    }
    byte[] x509 =
        ByteBuffer.allocate(X509_PREFIX.length + KEY_BYTES).put(X509_PREFIX).put(publicKey).array();
    try {
      Signature verifier = Signature.getInstance(NAME);
      verifier.initVerify(
          KeyFactory.getInstance(NAME).generatePublic(new X509EncodedKeySpec(x509)));
      verifier.update(statement);
      return verifier.verify(signature);
    } catch (InvalidKeyException | InvalidKeySpecException | SignatureException e) {
      return false; // The key or the signature is no point of the curve.
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM lacks " + NAME, e);
    }
  }
}
