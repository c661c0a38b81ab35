package dev.earshot.cli.doctor;

import dev.earshot.Diagnostics.InterfaceState;
import dev.earshot.cli.common.Columns;
import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.Units;
import dev.earshot.cli.doctor.Evidence.Neighbor;
import dev.earshot.spi.Text;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;

/** The doctor's report, for people or as JSON. */
record DoctorReport(String network, Evidence evidence, List<Finding> findings) {
  private static final String INDENT = "  ";
  private static final int WIDTH = 96;

  boolean isHealthy() {
    return findings.stream().noneMatch(Finding::isFault);
  }

  void print(PrintWriter out) {
    out.println("Interfaces");
    Columns.print(out, INDENT, evidence.interfaces().stream().map(DoctorReport::toRow).toList());
    out.println();
    out.println(evidence.neighbors().isEmpty() ? "Neighbours: none" : "Neighbours");
    Columns.print(out, INDENT, evidence.neighbors().stream().map(DoctorReport::toRow).toList());
    out.println();
    out.println("Channel: " + evidence.channel().describe());
    for (Finding finding : findings) {
      out.println();
      out.println((finding.isFault() ? "FAULT " : "NOTE ") + finding.symptom().kind);
      wrap(out, finding.what());
      wrap(out, "Mend: " + finding.remedy());
    }
    if (isHealthy()) {
      out.println();
      out.println(
          "No fault found. Peers present, at any distance: " + evidence.peers().size() + ".");
    }
  }

  private static List<String> toRow(InterfaceState nic) {
    String address = nic.addresses().isEmpty() ? "" : nic.addresses().get(0);
    return List.of(nic.name(), address, (nic.isUsed() ? "used: " : "not used: ") + nic.reason());
  }

  private static List<String> toRow(Neighbor neighbor) {
    Duration roundTrip = neighbor.roundTrip();
    return List.of(
        neighbor.id() == null ? "(no name)" : neighbor.id().value(),
        neighbor.address().toString(),
        neighbor.twoWay() ? "two-way" : "one-way",
        Math.round(neighbor.loss() * 100) + "% loss",
        roundTrip == null ? "" : Units.briefTime(roundTrip) + " round trip",
        neighbor.onThisHost() ? "on this host" : "");
  }

  private static void wrap(PrintWriter out, String text) {
    StringBuilder line = new StringBuilder();
    for (String word : Text.escape(text).split(" ", -1)) {
      if (!line.isEmpty() && line.length() + word.length() >= WIDTH) {
        out.println(INDENT + line);
        line.setLength(0);
      }
      line.append(line.isEmpty() ? "" : " ").append(word);
    }
    out.println(INDENT + line);
  }

  Json toJson() {
    return new Json()
        .put("network", network)
        .put("healthy", isHealthy())
        .put("interfaces", evidence.interfaces().stream().map(DoctorReport::toJson).toList())
        .put("neighbors", evidence.neighbors().stream().map(DoctorReport::toJson).toList())
        .put("channel", evidence.channel().toJson())
        .put("peers", evidence.peers())
        .put("findings", findings.stream().map(DoctorReport::toJson).toList());
  }

  private static Json toJson(InterfaceState nic) {
    return new Json()
        .put("name", nic.name())
        .put("addresses", nic.addresses())
        .put("used", nic.isUsed())
        .put("reason", nic.reason());
  }

  private static Json toJson(Neighbor neighbor) {
    Duration roundTrip = neighbor.roundTrip();
    return new Json()
        .put("id", neighbor.id())
        .put("address", neighbor.address())
        .put("twoWay", neighbor.twoWay())
        .put("loss", neighbor.loss())
        .put("roundTripSeconds", roundTrip == null ? null : roundTrip.toNanos() / 1e9);
  }

  private static Json toJson(Finding finding) {
    return new Json()
        .put("kind", finding.symptom().kind)
        .put("fault", finding.isFault())
        .put("what", finding.what())
        .put("mend", finding.remedy());
  }
}
