package dev.earshot.sim;

import dev.earshot.sim.model.Edge;
import dev.earshot.sim.model.LinkTable;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.trace.Format;
import dev.earshot.sim.trace.NetJsonReader;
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
   * Reads a NetJSON NetworkGraph or an edge list, gzipped or not, and tells which by the content.
   *
   * <ul>
   *   <li>NetJSON: with the metric ETX, a link delivers 1/sqrt(cost), and a cost of 4096 or more
   *       means that it is unusable. With the metric TQ, it delivers its cost as a share of 1 or of
   *       255. With any other metric, links lose nothing.
   *   <li>An edge list has two ids in each row. Under headings, those are the columns {@code
   *       source} and {@code target}, and a column {@code delivery}, {@code loss} or {@code etx}
   *       counts too.
   * </ul>
   *
   * <p>A link that is listed one way holds both ways.
   *
   * @throws IOException with the file, the line and the cause, if it cannot be read or holds more
   *     than 64 MiB of text or 10,000 nodes
   */
  public static Topology read(Path file) throws IOException {
    InputFile source = new InputFile(file);
    Format format = NetJsonReader.recognises(source.text) ? Format.NETJSON : Format.EDGES;
    return new Topology(TraceFiles.readLinks(source, format), source);
  }

  /** Returns the ids, in the order of the file. */
  public List<String> nodes() {
    return links.nodes();
  }

  /** Returns the chance that a datagram gets from one id to the other: 0 without a link. */
  public double delivery(String from, String to) {
    return links.delivery(from, to);
  }

  /** Returns what in the file was left out, each with its line and cause. */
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
