package dev.earshot.core.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.earshot.Keys;
import dev.earshot.spi.KeyText;
import dev.earshot.testkit.TestNetwork;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Public keys for which anyone can sign. */
class SmallOrderKeysTest {
  @TempDir Path folder;

  /** The values of y are 1, -1, 0, the two of order 8, and 0 and 1 again past the prime. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "0100000000000000000000000000000000000000000000000000000000000000",
        "ecffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff7f",
        "0000000000000000000000000000000000000000000000000000000000000000",
        "26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05",
        "c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac037a",
        "edffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff7f",
        "eeffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff7f"
      })
  void verifyNothingAndFailTheStart(String hex) throws IOException {
    byte[] key = HexFormat.of().parseHex(hex);
    byte[] neutralPointAndZero = new byte[64];
    neutralPointAndZero[0] = 1;
    for (int sign = 0; sign < 2; sign++) {
      key[31] ^= (byte) 0x80;
      assertThat(IntStream.range(0, 32))
          .noneMatch(i -> Ed25519.verify(key, new byte[i], neutralPointAndZero));
      String text = KeyText.PUBLIC.write(key);
      Path file = Files.writeString(folder.resolve("trust"), text + " alice");
      assertRefused("trust.peer.alice", text);
      assertRefused("trust.file", file.toString());
    }
  }

  @Test
  void aGeneratedKeyIsNoneOfThem() {
    assertThat(Ed25519.hasSmallOrder(KeyText.PUBLIC.read(Keys.publicKeyOf(Keys.newIdentity()))))
        .isFalse();
  }

  private static void assertRefused(String setting, String value) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new TestNetwork(1).start("bob", setting, value))
        .withMessageContaining("small order");
  }
}
