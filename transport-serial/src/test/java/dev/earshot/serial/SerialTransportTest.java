package dev.earshot.serial;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SerialTransportTest {
  private static Earshot.Builder node(String port) {
    return Earshot.builder("net").id("a").set("transport", "serial").set("serial.port", port);
  }

  @Test
  void aModemThatHangsUpIsOpenedAgain() throws IOException {
    try (ServerSocket modem = new ServerSocket(0, 1, InetAddress.getAllByName("127.0.0.1")[0]);
        Earshot node =
            node("tcp://127.0.0.1:" + modem.getLocalPort())
                .set("beacon.interval", "100ms")
                .start()) {
      for (int i = 0; i < 2; i++) {
        try (Socket line = modem.accept()) {
          assertThat(line.getInputStream().readNBytes(3)).containsExactly(0xc0, 0x00, 0xea);
        }
      }

      assertThat(node.diagnostics().warnings()).anyMatch(text -> text.contains("is lost"));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "'', serial.baud, 9600, needs serial.port",
    "tcp://localhost, serial.baud, 9600, tcp://HOST:PORT",
    "COM3, serial.lora, Fast, LongFast",
    "COM3, link.duty, 1%, Set serial.lora or link.rate",
  })
  void aBadSettingIsNamed(String port, String key, String value, String fault) {
    assertThatThrownBy(() -> node(port).set(key, value).start()).hasMessageContaining(fault);
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "NONE", "100%"})
  void aDutyThatSetsNoLimitNeedsNoRate(String duty) throws IOException {
    try (ServerSocket modem = new ServerSocket(0, 1, InetAddress.getAllByName("127.0.0.1")[0]);
        Earshot node =
            node("tcp://127.0.0.1:" + modem.getLocalPort()).set("link.duty", duty).start()) {
      assertThat(node.diagnostics().counters()).containsEntry("earshot.serial.open", 1L);
    }
  }

  @Test
  void aMissingPortIsNotTakenForADeviceOfThatName(@TempDir Path folder) {
    assertThatThrownBy(() -> node(folder.resolve("null").toString()).start())
        .hasMessageContainingAll("serial.port", "no such port");
  }
}
