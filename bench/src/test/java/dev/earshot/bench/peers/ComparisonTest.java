package dev.earshot.bench.peers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.earshot.bench.Summary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ComparisonTest {
  @TempDir Path folder;

  @Test
  void anEventEndsWithItsLastObserver() {
    PresenceLog presence = new PresenceLog();
    presence.note(0, "x", true, 10);
    assertThat(presence.arrival(2, "x")).isEmpty();
    presence.note(1, "x", true, 30);
    presence.note(1, "x", true, 35);
    assertThat(presence.arrival(2, "x")).hasValue(30);

    presence.note(0, "x", false, 40);
    presence.note(0, "x", true, 41);
    presence.note(1, "x", false, 50);
    assertThat(presence.departure(2, "x")).isEmpty();
    presence.note(0, "x", false, 60);
    assertThat(presence.departure(2, "x")).hasValue(60);
    assertThat(presence.departures(0, "x", 0, 99, Duration.ZERO)).isEqualTo(2);
    assertThat(presence.departures(0, "x", 0, 99, Duration.ofNanos(2))).isEqualTo(1);
    assertThat(presence.departures(0, "x", 41, 60, Duration.ZERO)).isZero();
  }

  @Test
  void aMissedEventStaysInTheFigure() {
    assertThat(
            Report.cell(
                Summary.of(List.of(Double.POSITIVE_INFINITY, 0.0123, 41.6), v -> v),
                Measure.ARRIVAL))
        .isEqualTo("42 (0.012–>60)");
  }

  @Test
  void aSimulatedTrialIsKeptAndDrawn() throws Exception {
    Path file = folder.resolve("samples.csv");
    PresenceLog presence = new PresenceLog();
    new Trial(
            Contender.EARSHOT,
            Network.CHAIN,
            new Trial.Plan(Duration.ofSeconds(20), Duration.ZERO, 2),
            1,
            new SimulatedTestbed(Network.CHAIN, presence, 1),
            presence,
            Samples.create(file))
        .run(List.of(Trial.Step.IDLE, Trial.Step.LEAVES, Trial.Step.CUTS));

    Samples samples = Samples.read(file);
    assertThat(valuesOf(samples, Measure.REACH)).containsExactly(100.0);
    assertThat(valuesOf(samples, Measure.ARRIVAL)).hasSize(2).allMatch(s -> s > 0.01 && s < 1);
    assertThat(valuesOf(samples, Measure.SILENCE)).hasSize(2).allMatch(s -> s > 2 && s < 10);
    RangeChart.drawAll(samples, folder);
    var plot =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(folder.resolve("arrival.svg").toFile());
    assertThat(plot.getElementsByTagName("circle").getLength()).isEqualTo(1);
  }

  @Test
  void aBrokenSampleIsNamed() throws IOException {
    Path file = folder.resolve("samples.csv");
    Samples.create(file);
    Files.writeString(file, Files.readString(file) + "EARSHOT,LAN10,0\n");
    assertThatIOException().isThrownBy(() -> Samples.read(file)).withMessageContaining("line 2");
  }

  private static List<Double> valuesOf(Samples samples, Measure measure) {
    return samples.of(Contender.EARSHOT, Network.CHAIN, 0, measure).samples().boxed().toList();
  }
}
