package dev.earshot.sim.topology;

import dev.earshot.sim.model.LinkTable;
import dev.earshot.sim.text.Headings;
import dev.earshot.sim.text.InputFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads Graphviz's DOT, as batadv-vis and olsrd's dot_draw plugin print it. Those two put a link's
 * metric into its label, and draw clients and announced networks as links too.
 */
public final class DotReader {
  private static final Pattern START =
      Pattern.compile(
          "(?i)\\s*+((//|#).*+\\s*+){0,20}+(strict\\s++)?(di)?graph\\s*+(\"[^\"\\n]*+\"|\\w++)?\\s*+\\{");
  private static final Pattern OLSRD = Pattern.compile("\\s*+digraph topology\\b");
  private static final Pattern BATADV_CLUSTER =
      Pattern.compile("subgraph \"cluster_\\p{XDigit}{2}(:\\p{XDigit}{2}){5}\"");
  private static final String CLUSTER = "cluster_";

  private final InputFile input;
  private final DotScanner dot;
  private final Graph graph;
  private final @Nullable Metric ofLabels;
  private final Map<String, String> edgeDefaults = new LinkedHashMap<>();
  private int others;

  private DotReader(InputFile input) throws IOException {
    this.input = input;
    dot = new DotScanner(input);
    graph = new Graph(input);
    ofLabels =
        isOfBatadvVis(input.text) ? Metric.INVERSE_TQ : isOfOlsrd(input.text) ? Metric.ETX : null;
  }

  public static boolean recognises(String text) {
    return START.matcher(text).lookingAt();
  }

  public static boolean isOfBatadvVis(String text) {
    return BATADV_CLUSTER.matcher(text).find();
  }

  public static boolean isOfOlsrd(String text) {
    return OLSRD.matcher(text).lookingAt();
  }

  public static LinkTable read(InputFile input) throws IOException {
    DotReader reader = new DotReader(input);
    while (!reader.dot.skip("{")) {
      reader.dot.name();
    }
    reader.block("", 1);
    input.setLine(0);
    if (reader.graph.isEmpty()) {
      throw input.error("the DOT graph has neither nodes nor edges");
    }
    if (!reader.dot.isAtEnd()) {
      input.warn("left out what follows the first graph");
    }
    if (reader.others > 0) {
      input.warn("left out %d links to clients or announced networks".formatted(reader.others));
    }
    return reader.graph.toTable();
  }

  /**
   * Reads up to the closing brace. In batadv-vis's clusters, the nodes are one router's addresses.
   */
  private void block(String router, int depth) throws IOException {
    if (depth > InputFile.MAX_DEPTH) {
      throw input.error("graphs nest deeper than the limit of " + InputFile.MAX_DEPTH);
    }
    while (!dot.skip("}")) {
      if (dot.skip("{")) {
        block("", depth + 1);
      } else if (!dot.skip(";")) {
        statement(router, depth);
      }
    }
  }

  private void statement(String router, int depth) throws IOException {
    String first = dot.name();
    switch (first.toLowerCase(Locale.ROOT)) {
      case "subgraph" -> {
        String name = dot.isAtName() ? dot.name() : "";
        boolean isRouter = ofLabels == Metric.INVERSE_TQ && name.startsWith(CLUSTER);
        if (dot.skip("{")) {
          block(isRouter ? name.substring(CLUSTER.length()) : "", depth + 1);
        }
      }
      case "graph", "node" -> attributes(new LinkedHashMap<>());
      case "edge" -> attributes(edgeDefaults);
      default -> {
        if (dot.skip("=")) {
          dot.name();
        } else {
          nodeOrEdges(first, router);
        }
      }
    }
  }

  private void nodeOrEdges(String first, String router) throws IOException {
    int line = input.line();
    List<String> chain = new ArrayList<>(List.of(first));
    skipPort();
    while (dot.skip("->") || dot.skip("--")) {
      chain.add(dot.name());
      skipPort();
    }
    Map<String, String> values = new LinkedHashMap<>(chain.size() > 1 ? edgeDefaults : Map.of());
    attributes(values);
    input.setLine(line);
    if (chain.size() > 1) {
      edges(chain, values);
    } else if (!router.isEmpty()) {
      graph.addNode(router, "");
      graph.addAddress(first, router);
    } else if (ofLabels == null) {
      graph.addNode(first, values.getOrDefault("label", ""));
    }
  }

  private void edges(List<String> chain, Map<String, String> values) throws IOException {
    String label = values.getOrDefault("label", "");
    if (ofLabels != null && (label.equals("TT") || label.equals("HNA"))) {
      others++;
      return;
    }
    Quality quality =
        ofLabels == null || label.isEmpty()
            ? graph.qualityIn(values)
            : Quality.of(input, ofLabels, "label", label);
    if (quality == null) {
      graph.leaveOut(values);
    }
    for (int i = 1; i < chain.size(); i++) {
      graph.addLink(chain.get(i - 1), chain.get(i), quality);
    }
  }

  private void skipPort() throws IOException {
    while (dot.skip(":")) {
      dot.name();
    }
  }

  private void attributes(Map<String, String> values) throws IOException {
    while (dot.skip("[")) {
      while (!dot.skip("]")) {
        if (!dot.skip(",") && !dot.skip(";")) {
          values.put(Headings.plain(dot.name()), dot.skip("=") ? dot.name() : "");
        }
      }
    }
  }
}
