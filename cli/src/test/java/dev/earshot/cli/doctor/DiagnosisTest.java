package dev.earshot.cli.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Diagnostics;
import dev.earshot.Diagnostics.InterfaceState;
import dev.earshot.Diagnostics.LinkState;
import dev.earshot.NodeId;
import dev.earshot.cli.doctor.Evidence.Neighbor;
import dev.earshot.cli.doctor.Evidence.Unicast;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** The finer cases. {@code DoctorLabTest} has the main ones, on real interfaces. */
class DiagnosisTest {
  private static final InterfaceState LOOPBACK = nic("127.0.0.1/8", true);
  private static final InterfaceState LAN = nic("10.0.0.1/24", true);
  private static final Neighbor LOCAL = neighbor(true, 0, Unicast.NOT_TRIED);

  @Test
  void aHostWithoutAWayOutSaysSoInPlaceOfSilence() {
    assertThat(findings(List.of(LOOPBACK), Map.of())).containsExactly("FAULT ONLY_LOOPBACK");
    assertThat(findings(List.of(LOOPBACK), Map.of(), LOCAL)).containsExactly("NOTE ONLY_LOOPBACK");
    assertThat(findings(List.of(LOOPBACK, nic("10.8.0.1/24", false)), Map.of()))
        .containsExactly("FAULT NO_MULTICAST_INTERFACE");
  }

  @Test
  void aNodeOnThisHostDoesNotHideThatNoOtherHostIsHeard() {
    assertThat(findings(List.of(LAN), Map.of(), LOCAL)).containsExactly("NOTE SILENCE");
    assertThat(findings(List.of(LAN), Map.of("192.0.2.200:5000", "network"), LOCAL))
        .containsExactly("FAULT OTHER_NETWORK");
  }

  @Test
  void aMessageLostOnALossyLinkIsNoFirewall() {
    assertThat(findings(List.of(LAN), Map.of(), neighbor(false, 0.5, Unicast.LOST)))
        .containsExactly("NOTE LOSSY");
    assertThat(findings(List.of(LAN), Map.of(), neighbor(false, 0, Unicast.LOST)))
        .containsExactly("FAULT MESSAGE_LOST");
  }

  @Test
  void aFullChannelIsNamedOnceAndExplainsLoss() {
    List<String> warned = List.of("The channel is full: 60 nodes share it.");
    Neighbor unanswered = neighbor(false, 0, Unicast.LOST);

    assertThat(findings(loaded(39, List.of()), unanswered)).containsExactly("FAULT MESSAGE_LOST");
    assertThat(findings(loaded(40, List.of()), unanswered)).containsExactly("FAULT CHANNEL_FULL");
    assertThat(findings(loaded(80, warned), neighbor(false, 0.5, Unicast.LOST)))
        .containsExactly("FAULT CHANNEL_FULL");
    assertThat(findings(loaded(5, warned), unanswered)).containsExactly("NOTE CHANNEL_WAS_FULL");
  }

  @Test
  void theReportShowsTheChannelAndEachRoundTrip() {
    Evidence seen = evidence(loaded(62, List.of()), neighbor(false, 0, Unicast.ANSWERED));
    DoctorReport report = new DoctorReport("net", seen, List.of());
    StringWriter text = new StringWriter();
    report.print(new PrintWriter(text, true));

    assertThat(text.toString())
        .contains("0% loss  2.5 ms round trip")
        .contains("Channel: 62% of about 1 Mbit/s is in use, and this node's share is 12.5 kbit/s");
    assertThat(report.toJson().toString())
        .contains("\"roundTripSeconds\":0.0025")
        .contains("{\"bitsPerSecond\":1000000,\"load\":0.62,\"budgetBitsPerSecond\":12500}");
  }

  @Test
  void aRateThatALoneNodeOnlyAssumesIsNotShown() {
    Map<String, Long> gauges = Map.of("earshot.channel.rate", 2_000_000L);
    Diagnostics lone = Diagnostics.of(Map.of(), List.of(), List.of(), Map.of(), gauges, List.of());
    assertThat(ChannelState.of(lone).describe()).isEqualTo("no limit is known");
  }

  private static Diagnostics loaded(long percent, List<String> warnings) {
    Map<String, Long> gauges =
        Map.of(
            "earshot.channel.rate", 1_000_000L,
            "earshot.channel.load", percent,
            "earshot.channel.budget", 12_500L);
    List<LinkState> links = List.of(LinkState.of(null, "10.0.0.2:5000", true, 0));
    return Diagnostics.of(Map.of(), List.of(LAN), links, Map.of(), gauges, warnings);
  }

  private static Evidence evidence(Diagnostics node, Neighbor... neighbors) {
    return new Evidence(
        node,
        node.interfaces(),
        List.of(),
        List.of(neighbors),
        Set.of(),
        Obstacles.NONE,
        List.of());
  }

  private static List<String> findings(
      List<InterfaceState> nics, Map<String, String> ignored, Neighbor... neighbors) {
    Diagnostics node = Diagnostics.of(Map.of(), nics, List.of(), ignored, Map.of(), List.of());
    return findings(node, neighbors);
  }

  private static List<String> findings(Diagnostics node, Neighbor... neighbors) {
    return Diagnosis.of(evidence(node, neighbors), "net", null).stream()
        .map(finding -> (finding.isFault() ? "FAULT " : "NOTE ") + finding.symptom())
        .toList();
  }

  private static InterfaceState nic(String address, boolean used) {
    return InterfaceState.of("nic", List.of(address), used, "as the test says");
  }

  private static Neighbor neighbor(boolean local, double loss, Unicast unicast) {
    return new Neighbor(
        NodeId.of("bob"),
        HostPort.of("10.0.0.2:5000"),
        local,
        true,
        loss,
        Duration.ofNanos(2_500_000),
        false,
        unicast);
  }
}
