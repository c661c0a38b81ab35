package dev.earshot.sim;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TopologyTest {
  private static final String GRAPH =
      """
      {"type": "NetworkGraph", "label": null,
       "links": [
        {"source": "a", "target": "b", "cost": 4, "properties": {"id": [1]}},
        {"source": "a", "target": "b", "cost": 16},
        {"source": "b", "target": "é", "cost": 1.0},
        {"source": "é", "target": "b", "cost": 25},
        {"source": "a", "target": "a", "cost": 1},
        {"source": "a", "target": 7, "cost": 4096},
        {"source": "b", "target": 7, "cost": null}],
       "nodes": [{"id": "a"}, {"id": "b"}, {"id": "alone"}],
       "metric": "ETX"}
      """;

  @TempDir Path folder;

  private Topology read(byte[] bytes) throws IOException {
    return Topology.read(Files.write(folder.resolve("mesh.json"), bytes));
  }

  @Test
  void etxCostsBecomeChancesOfDelivery() throws IOException {
    Topology mesh = read(GRAPH.getBytes(UTF_8));
    assertThat(mesh.nodes()).containsExactly("a", "b", "alone", "é", "7");
    assertThat(mesh.delivery("b", "a")).isEqualTo(0.5);
    assertThat(mesh.delivery("b", "é")).isEqualTo(1);
    assertThat(mesh.delivery("é", "b")).isEqualTo(0.2);
    assertThat(mesh.delivery("a", "7")).isZero();
    assertThat(mesh.delivery("7", "b")).isEqualTo(1);
    assertThat(mesh.delivery("a", "a")).isZero();
  }

  @Test
  void gzipAndUtf16GiveTheSameGraph() throws IOException {
    Path file = folder.resolve("mesh");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      out.write(GRAPH.replace("\n", "\r\n").getBytes(UTF_16));
    }
    assertThat(Topology.read(file).delivery("é", "b")).isEqualTo(0.2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "cost": 16      | "cost": "1,500"   | line 4 | "1,500"
          "cost": 16      | "cost": -1        | line 4 | "-1"
          "source": "é"   | "src": "é"        | line 6 | "source"
          "NetworkGraph"  | "NetworkRoutes"   | line 1 | NetworkRoutes
          "ETX"}          | "ETX"             | line   | not JSON
          """)
  void aBrokenFileIsRefusedWithLineAndCause(String good, String bad, String line, String cause) {
    assertThatThrownBy(() -> read(GRAPH.replace(good, bad).getBytes(UTF_8)))
        .isInstanceOf(IOException.class)
        .hasMessageContainingAll("mesh.json", line, cause);
  }
}
