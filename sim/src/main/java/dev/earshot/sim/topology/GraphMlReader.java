package dev.earshot.sim.topology;

import static java.util.Objects.requireNonNullElse;

import dev.earshot.sim.model.LinkTable;
import dev.earshot.sim.text.Headings;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.text.XmlInput;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.xml.stream.XMLStreamException;

/** Reads the nodes and edges of GraphML, with the data that their keys name. */
public final class GraphMlReader implements XmlInput.Visitor {
  private static final Set<String> LABELS = Set.of("label", "name", "hostname");

  private final InputFile input;
  private final Graph graph;

  /** The plain name of each key that has one. The others hold a drawing. */
  private final Map<String, String> keys = new HashMap<>();

  private final Map<String, String> edgeDefaults = new LinkedHashMap<>();
  private String edgeKey = "";
  private String node = "";
  private String source = "";
  private String target = "";
  private int edgeLine;
  private Map<String, String> values = new LinkedHashMap<>();

  private GraphMlReader(InputFile input) {
    this.input = input;
    graph = new Graph(input);
  }

  public static LinkTable read(InputFile input) throws IOException {
    GraphMlReader reader = new GraphMlReader(input);
    XmlInput.read(input, "GraphML", reader);
    if (reader.graph.isEmpty()) {
      input.setLine(0);
      throw input.error("the GraphML has neither nodes nor edges");
    }
    return reader.graph.toTable();
  }

  @Override
  public void onStart(XmlInput xml, List<String> path) throws IOException, XMLStreamException {
    String parent = path.size() < 2 ? "" : path.get(path.size() - 2);
    switch (parent + "/" + path.get(path.size() - 1)) {
      case "graphml/key" -> key(xml);
      case "key/default" -> {
        if (!edgeKey.isEmpty()) {
          edgeDefaults.put(edgeKey, xml.text());
        }
      }
      case "graph/node" -> {
        node = required(xml, "id");
        graph.addNode(node, "");
      }
      case "graph/edge" -> {
        source = required(xml, "source");
        target = required(xml, "target");
        edgeLine = input.line();
        values = new LinkedHashMap<>(edgeDefaults);
      }
      case "graph/hyperedge" -> input.warn("left out a hyperedge");
      case "node/data" -> {
        if (LABELS.contains(nameOf(xml))) {
          graph.addNode(node, xml.text());
        }
      }
      case "edge/data" -> {
        String name = nameOf(xml);
        if (!name.isEmpty()) {
          values.put(name, xml.text());
        }
      }
      default -> {}
    }
  }

  @Override
  public void onEnd(List<String> path) throws IOException {
    int depth = path.size();
    if (depth > 2 && path.get(depth - 1).equals("edge") && path.get(depth - 2).equals("graph")) {
      input.setLine(edgeLine);
      Quality quality = graph.qualityIn(values);
      if (quality == null) {
        graph.leaveOut(values);
      }
      graph.addLink(source, target, quality);
    }
  }

  private void key(XmlInput xml) throws IOException {
    String name = Headings.plain(requireNonNullElse(xml.attribute("attr.name"), ""));
    String kind = requireNonNullElse(xml.attribute("for"), "all");
    keys.put(required(xml, "id"), name);
    edgeKey = kind.equals("edge") || kind.equals("all") ? name : "";
  }

  /** Some programs declare no keys, and name the data by itself. */
  private String nameOf(XmlInput xml) {
    String key = requireNonNullElse(xml.attribute("key"), "");
    return keys.getOrDefault(key, Headings.plain(key));
  }

  private String required(XmlInput xml, String name) throws IOException {
    String value = xml.attribute(name);
    if (value == null || value.isEmpty()) {
      throw input.error("the element has no \"" + name + "\"");
    }
    return value;
  }
}
