package dev.earshot.core.crypto;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class PublishedVectorsTest {
  private static final byte[] NONE = {};

  /** RFC 9180, appendix A.1.3. */
  @Test
  void hpkeInAuthMode() {
    X25519 ephemeral = pair("ff4442ef24fbc3c1ff86375b0be1e77e88a0de1e79b30896d73411c5ff4c3518");
    X25519 sender = pair("dc4a146313cce60a278a5323d321f051c5707e9c45ba21a3479fecdf76fc69dd");
    X25519 recipient = pair("fdea67cf831f1ca98d8e27b1f6abeb5b7745e9d35348b80fa407ff6958f9137e");
    byte[] info = ascii("Ode on a Grecian Urn");
    byte[] plain = ascii("Beauty is truth, truth beauty");
    byte[] first =
        hex(
            "5fd92cc9d46dbf8943e72a07e42f363ed5f721212cd90bcfd072bfd9f44e06b80fd17824947496e21b680c141b");
    byte[] second =
        hex(
            "d3736bb256c19bfa93d79e8f80b7971262cb7c887e35c26370cfed62254369a1b52e3d505b79dd699f002bc8ed");

    AesGcm sealing = Hpke.sender(ephemeral, sender, recipient.publicKey(), info);
    AesGcm opening = Hpke.recipient(ephemeral.publicKey(), sender.publicKey(), recipient, info);

    assertThat(ephemeral.publicKey())
        .isEqualTo(hex("23fb952571a14a25e3d678140cd0e5eb47a0961bb18afcf85896e5453c312e76"));
    assertThat(sealing.encrypt(0, ascii("Count-0"), plain)).isEqualTo(first);
    assertThat(sealing.encrypt(1, ascii("Count-1"), plain)).isEqualTo(second);
    assertThat(opening.decrypt(1, ascii("Count-1"), second, 0)).isEqualTo(plain);
    assertThat(opening.decrypt(0, ascii("Count-1"), second, 0)).isNull();
  }

  /** From the vectors that flynn/noise publishes. */
  @Test
  void noiseIx() {
    X25519 alice = pair("000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f");
    X25519 bob = pair("0102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f20");
    NoiseIx initiator =
        new NoiseIx(
            ascii("notsecret"),
            alice,
            pair("202122232425262728292a2b2c2d2e2f303132333435363738393a3b3c3d3e3f"));
    NoiseIx responder =
        new NoiseIx(
            ascii("notsecret"),
            bob,
            pair("4142434445464748494a4b4c4d4e4f505152535455565758595a5b5c5d5e5f60"));

    byte[] first = initiator.initiate(ascii("test_msg_0"));
    NoiseIx.Response response = responder.respond(first, ascii("test_msg_1"));
    NoiseIx.Result result = initiator.finish(response.message());

    assertThat(first)
        .isEqualTo(
            hex(
                "358072d6365880d1aeea329adf9121383851ed21a28e3b75e965d0d2cd166254"
                    + "8f40c5adb68f25624ae5b214ea767a6ec94d829d3d7b5e1ad1ba6f3e2138285f"
                    + "746573745f6d73675f30"));
    assertThat(response.message())
        .isEqualTo(
            hex(
                "64b101b1d0be5a8704bd078f9895001fc03e8e9f9522f188dd128d9846d48466"
                    + "dafa2f50bec421c6e061a97013b8d9d582911be531e7e463f108e9389c74d589"
                    + "43c11157db485d61bcaa6d51bcd3251fe8761a2ca307ad49797cecb71b657aee"
                    + "8eec2c351eb5368ef14f"));
    assertThat(result.ofInitiator().encrypt(0, NONE, ascii("yellowsubmarine")))
        .isEqualTo(hex("40c12ccfdf59f44d7cfc8c7dfe8a1bf739107c31aebcfc9f4caee7dc9099c1"));
    assertThat(response.result().ofResponder().encrypt(0, NONE, ascii("submarineyellow")))
        .isEqualTo(hex("c3beff2f2144bb23f7fae6fd03578c40f1ef01140d1721a9e895958d52d749"));
    assertThat(result.remoteKey()).isEqualTo(bob.publicKey());
    assertThat(response.result().remoteKey()).isEqualTo(alice.publicKey());
  }

  /** From libsodium's test of the same conversion. */
  @Test
  void anEd25519PairMapsToAnX25519Pair() {
    byte[] privateKey = hex("421151a459faeade3d247115f94aedae42318124095afabe4d1451a559faedee");
    byte[] publicKey = hex("b5076a8474a832daee4dd5b4040983b6623b5f344aca57d4d6ee4baf3f259e6e");
    byte[] mapped = hex("f1814f0e8ff1043d8a44d25babff3cedcae6c22c3edaa48f857ae70de2baae50");

    assertThat(X25519.ofEd25519(privateKey).publicKey()).isEqualTo(mapped);
    assertThat(X25519.publicKeyOfEd25519(publicKey)).isEqualTo(mapped);
  }

  @Test
  void aKeyOfSmallOrderAgreesOnNothing() {
    X25519 own = pair("01".repeat(32));
    byte[] neutralPoint = hex("01" + "00".repeat(31));

    assertThat(own.agree(X25519.publicKeyOfEd25519(neutralPoint))).isNull();
    assertThat(own.agree(X25519.publicKeyOfEd25519(new byte[32]))).isNull();
    assertThat(new NoiseIx(NONE, own, own).respond(new byte[64], NONE)).isNull();
  }

  private static X25519 pair(String privateKey) {
    return new X25519(hex(privateKey));
  }

  private static byte[] hex(String text) {
    return HexFormat.of().parseHex(text);
  }

  private static byte[] ascii(String text) {
    return text.getBytes(US_ASCII);
  }
}
