package dev.earshot.sim.topology;

import dev.earshot.sim.model.LinkTable;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.text.JsonInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads lists of nodes and links from JSON: NetJSON, Freifunk's maps, olsrd's jsoninfo and
 * batadv-vis. They differ in little but the names of their fields.
 */
public final class JsonGraphReader {
  /** The names that programs give to a link's two ends. */
  private enum Ends {
    PLAIN("source", "target"),
    OLSRD("lasthopip", "destinationip"),
    BATADV_VIS("router", "neighbor");

    final String source;
    final String target;

    Ends(String source, String target) {
      this.source = source;
      this.target = target;
    }
  }

  /** Links are held until their graph ends, since its metric and its nodes may come after them. */
  private record Link(
      int line, String source, String target, @Nullable Quality quality, @Nullable String cost) {}

  /** One graph's lists. */
  private static final class Lists {
    final List<String> nodes = new ArrayList<>();
    final List<Link> links = new ArrayList<>();
  }

  private static final Set<String> INNER_OBJECTS = Set.of("properties", "data", "attributes");

  private final InputFile input;
  private final JsonInput json;
  private final Graph graph;
  private String type = "";
  private int offline;

  private JsonGraphReader(InputFile input) throws IOException {
    this.input = input;
    json = new JsonInput(input);
    graph = new Graph(input);
  }

  public static LinkTable read(InputFile input) throws IOException {
    JsonGraphReader reader = new JsonGraphReader(input);
    reader.json.forEachRoot(() -> reader.oneOrMore("the file"));
    input.setLine(1);
    if (reader.graph.isEmpty()) {
      throw input.error(
          reader.type.isEmpty()
              ? "the JSON has neither \"nodes\" nor \"links\", nor a topology of olsrd or batadv-vis"
              : "the type is " + InputFile.quote(reader.type) + ", and holds no NetworkGraph");
    }
    if (reader.offline > 0) {
      input.setLine(0);
      input.warn(
          "left out %d nodes that are offline, unless they have links".formatted(reader.offline));
    }
    return reader.graph.toTable();
  }

  private boolean oneOrMore(String name) throws IOException {
    if (json.isAtList()) {
      return json.list(name, this::entry);
    }
    entry();
    return true;
  }

  /** Reads an object that is a graph, holds graphs, or is one of batadv-vis's nodes or links. */
  private void entry() throws IOException {
    Lists lists = new Lists();
    List<String> addresses = new ArrayList<>();
    Map<String, String> fields =
        json.object(
            name ->
                switch (name) {
                  case "nodes" -> json.list(name, () -> node(lists));
                  case "links", "edges" -> json.list(name, () -> link(lists, linkFields()));
                  case "topology", "neighbors" ->
                      json.isAtList() && json.list(name, () -> anyLink(lists));
                  case "collection", "vis" -> json.list(name, this::entry);
                  case "batadv", "data", "graph" -> json.isAtObject() && oneOrMore(name);
                  case "secondary" ->
                      json.isAtList() && json.list(name, () -> addresses.add(json.text()));
                  default -> false;
                });
    int line = input.line();
    String primary = fields.get("primary");
    if (primary != null) {
      graph.addNode(primary, "");
      addresses.forEach(address -> graph.addAddress(address, primary));
    } else if (fields.containsKey("secondary") && fields.containsKey("of")) {
      graph.addAddress(required(fields, "secondary"), required(fields, "of"));
    }
    if (endsOf(fields) != null) {
      link(lists, fields);
    } else if (!fields.getOrDefault("type", "NetworkGraph").equalsIgnoreCase("NetworkGraph")) {
      type = required(fields, "type");
      if (!lists.links.isEmpty()) {
        input.setLine(line);
        throw input.error("the type is " + InputFile.quote(type) + ", not NetworkGraph");
      }
    }
    addLinks(lists, fields.getOrDefault("metric", "").toLowerCase(Locale.ROOT));
  }

  private void node(Lists lists) throws IOException {
    List<String> addresses = new ArrayList<>();
    Map<String, String> fields =
        json.object(
            name ->
                name.equals("localaddresses")
                    && json.isAtList()
                    && json.list(name, () -> addresses.add(json.text())));
    String id =
        required(
            fields, fields.containsKey("id") || !fields.containsKey("nodeid") ? "id" : "nodeid");
    lists.nodes.add(id);
    if ("false".equalsIgnoreCase(fields.get("isonline"))) {
      offline++;
      return;
    }
    graph.addNode(
        id,
        fields.getOrDefault(
            "label", fields.getOrDefault("name", fields.getOrDefault("hostname", ""))));
    addresses.forEach(address -> graph.addAddress(address, id));
  }

  /** The fields of an inner object are no qualities, and are only kept to be named as left out. */
  private Map<String, String> linkFields() throws IOException {
    Map<String, String> inner = new LinkedHashMap<>();
    Map<String, String> fields =
        json.object(
            name -> {
              if (!json.isAtObject() || !INNER_OBJECTS.contains(name)) {
                return false;
              }
              json.object(deeper -> false)
                  .forEach((key, value) -> inner.put(name + "." + key, value));
              return true;
            },
            graph::isQuality);
    fields.putAll(inner);
    return fields;
  }

  /** olsrd's list of neighbours has no links, and its topology holds those anyway. */
  private void anyLink(Lists lists) throws IOException {
    Map<String, String> fields = json.isAtObject() ? linkFields() : Map.of("text", json.text());
    if (endsOf(fields) != null) {
      link(lists, fields);
    }
  }

  private static @Nullable Ends endsOf(Map<String, String> fields) {
    for (Ends ends : Ends.values()) {
      if (fields.containsKey(ends.source) && fields.containsKey(ends.target)) {
        return ends;
      }
    }
    return null;
  }

  private void link(Lists lists, Map<String, String> fields) throws IOException {
    Ends found = endsOf(fields);
    if (found == null && fields.containsKey("remoteip")) {
      return; // These are olsrd's own links, by interface. Its topology has them by node.
    }
    Ends ends = found == null ? Ends.PLAIN : found;
    String source = required(fields, ends.source);
    String target = required(fields, ends.target);
    String inverse = fields.getOrDefault("metric", fields.get("label"));
    Quality quality =
        ends == Ends.BATADV_VIS && inverse != null
            ? Quality.of(input, Metric.INVERSE_TQ, "metric", inverse)
            : graph.qualityIn(fields);
    String cost = fields.get("cost");
    if (quality == null && cost == null) {
      fields.keySet().removeAll(List.of(ends.source, ends.target, "id", "key"));
      graph.leaveOut(fields);
    }
    lists.links.add(new Link(input.line(), source, target, quality, cost));
  }

  private void addLinks(Lists lists, String metricName) throws IOException {
    Metric metric =
        metricName.equals("tq") ? Metric.TQ : metricName.startsWith("etx") ? Metric.ETX : null;
    if (metric != null) {
      graph.expectQualities();
    }
    boolean byPlace = namesNodesByPlace(lists);
    for (Link link : lists.links) {
      input.setLine(link.line());
      Quality quality = link.quality();
      if (quality == null && link.cost() != null && metric != null) {
        quality = Quality.of(input, metric, "cost", link.cost());
      } else if (quality == null && link.cost() != null) {
        graph.leaveOut(Map.of("cost", link.cost()));
      }
      graph.addLink(
          byPlace ? lists.nodes.get(Integer.parseInt(link.source())) : link.source(),
          byPlace ? lists.nodes.get(Integer.parseInt(link.target())) : link.target(),
          quality);
    }
  }

  /**
   * Freifunk's graph.json, and others made for D3, name a link's ends by their places in the list.
   */
  private boolean namesNodesByPlace(Lists lists) {
    boolean byPlace =
        !lists.links.isEmpty()
            && lists.links.stream()
                .allMatch(link -> isPlace(link.source(), lists) && isPlace(link.target(), lists));
    if (byPlace) {
      input.setLine(lists.links.get(0).line());
      input.warn("read the ends of links as places in the list of nodes, from 0, as no id fits");
    }
    return byPlace;
  }

  private boolean isPlace(String end, Lists lists) {
    return !graph.hasNode(end)
        && end.length() < 10
        && end.chars().allMatch(c -> c >= '0' && c <= '9')
        && Integer.parseInt(end) < lists.nodes.size();
  }

  private String required(Map<String, String> fields, String name) throws IOException {
    String value = fields.get(name);
    if (value == null) {
      throw input.error("the object has no \"" + name + "\"");
    }
    return value;
  }
}
