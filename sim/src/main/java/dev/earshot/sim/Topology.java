package dev.earshot.sim;

import dev.earshot.sim.model.Edge;
import dev.earshot.sim.model.LinkTable;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.trace.Format;
import dev.earshot.sim.trace.TraceFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** A fixed network: ids, and the chance of delivery on each link. */
public final class Topology {
  private final LinkTable links;
  private final List<String> warnings;

  private Topology(LinkTable links, InputFile source) {
    this.links = links;
    warnings = source.warnings();
  }

  /**
   * Reads a fixed network, gzipped or not, and tells its format by the content: NetJSON, an edge
   * list, Freifunk's meshviewer.json, the topology of olsrd or batadv-vis, GraphML or DOT. The
   * manual's page on network files says how each metric becomes a chance of delivery.
   *
   * <p>A link that is listed one way holds both ways.
   *
   * @throws IOException with the file, the line and the cause, if it cannot be read or holds more
   *     than 64 MiB of text or 10,000 nodes
   */
  public static Topology read(Path file) throws IOException {
    InputFile source = new InputFile(file);
    return new Topology(TraceFiles.readLinks(source, Format.ofLinks(source)), source);
  }

  /** Returns the ids, in the order of the file. */
  public List<String> nodes() {
    return links.nodes();
  }

  /** Returns the chance that a datagram gets from one id to the other: 0 without a link. */
  public double delivery(String from, String to) {
    return links.delivery(from, to);
  }

  /** Returns what in the file was left out or guessed, each with its line and cause. */
  public List<String> warnings() {
    return warnings;
  }

  /** Sets its links in the simulation. Starting the nodes is left to the caller. */
  public void applyTo(Simulation simulation) {
    for (Edge edge : links.edges()) {
      String a = edge.from();
      String b = edge.to();
      simulation.link(a, b, delivery(a, b), delivery(b, a));
    }
  }
}
