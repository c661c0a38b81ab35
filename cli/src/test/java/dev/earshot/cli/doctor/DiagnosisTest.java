package dev.earshot.cli.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Diagnostics;
import dev.earshot.Diagnostics.InterfaceState;
import dev.earshot.NodeId;
import dev.earshot.cli.doctor.Evidence.Neighbor;
import dev.earshot.cli.doctor.Evidence.Unicast;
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
        .containsExactly("FAULT UNICAST_DROPPED");
  }

  private static List<String> findings(
      List<InterfaceState> nics, Map<String, String> ignored, Neighbor... neighbors) {
    Diagnostics node = Diagnostics.of(Map.of(), nics, List.of(), ignored, Map.of(), List.of());
    Evidence seen = new Evidence(node, nics, List.of(), List.of(neighbors), Set.of(), List.of());
    return Diagnosis.of(seen, "net", null).stream()
        .map(finding -> (finding.isFault() ? "FAULT " : "NOTE ") + finding.symptom())
        .toList();
  }

  private static InterfaceState nic(String address, boolean used) {
    return InterfaceState.of("nic", List.of(address), used, "as the test says");
  }

  private static Neighbor neighbor(boolean local, double loss, Unicast unicast) {
    return new Neighbor(
        NodeId.of("bob"), HostPort.of("10.0.0.2:5000"), local, true, loss, false, unicast);
  }
}
