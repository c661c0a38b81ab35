package dev.earshot.serial;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class KissTest {
  private static final HexFormat HEX = HexFormat.of();

  private final List<String> datagrams = new ArrayList<>();
  private int broken;
  private final Kiss.Reader reader = new Kiss.Reader(255, this::add, () -> broken++);

  private void add(ByteBuffer datagram) {
    byte[] bytes = new byte[datagram.remaining()];
    datagram.get(bytes);
    datagrams.add(HEX.formatHex(bytes));
  }

  private void read(byte[] bytes) {
    for (byte next : bytes) {
      reader.read(new byte[] {next}, 1);
    }
  }

  @Test
  void theMarksAreEscaped() {
    assertThat(HEX.formatHex(Kiss.frame(ByteBuffer.wrap(HEX.parseHex("01c0dbdcdd")))))
        .isEqualTo("c00001dbdcdbdddcddc0");
  }

  @Test
  void otherCommandsAndEmptyFramesAreSkippedAndBrokenOnesCounted() {
    read(HEX.parseHex("c0c0" + "06f901c0" + "1001c0" + "00c0" + "0001db02c0" + "0001dbc0"));
    read(HEX.parseHex("00" + "07".repeat(256) + "c0" + "00" + "07".repeat(255) + "c0"));

    assertThat(datagrams).containsExactly("07".repeat(255));
    assertThat(broken).isEqualTo(3);
  }

  @Test
  void afterAnyNoiseTheNextFrameIsRead() {
    Random random = new Random(1);
    for (int i = 0; i < 500; i++) {
      byte[] noise = new byte[random.nextInt(600)];
      byte[] datagram = new byte[1 + random.nextInt(255)];
      random.nextBytes(noise);
      random.nextBytes(datagram);

      read(noise);
      read(Kiss.frame(ByteBuffer.wrap(datagram)));

      assertThat(datagrams).last().isEqualTo(HEX.formatHex(datagram));
      datagrams.clear();
    }
  }
}
