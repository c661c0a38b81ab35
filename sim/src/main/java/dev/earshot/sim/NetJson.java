package dev.earshot.sim;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.earshot.NodeId;
import dev.earshot.spi.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads a NetJSON NetworkGraph. */
final class NetJson {
  private static final double UNUSABLE_ETX = 4096;
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .build();

  /** The plain fields of one object, with names in lower case and nulls left out. */
  private record Item(int line, Map<String, String> fields) {}

  private final Path file;
  private final JsonParser parser;
  private final Map<String, List<Item>> lists = new HashMap<>();

  private NetJson(Path file, JsonParser parser) {
    this.file = file;
    this.parser = parser;
  }

  static Topology read(Path file) throws IOException {
    try (JsonParser parser = JSON.createParser(TextFile.read(file))) {
      NetJson reader = new NetJson(file, parser);
      try {
        return reader.graph();
      } catch (JsonProcessingException e) {
        IOException error = reader.error(reader.line(), "is not JSON: " + e.getOriginalMessage());
        error.initCause(e);
        throw error;
      }
    }
  }

  private Topology graph() throws IOException {
    parser.nextToken();
    Item root = object(true);
    if (parser.nextToken() != null) {
      throw error(line(), "goes on after the graph's closing brace");
    }
    String type = root.fields().getOrDefault("type", "NetworkGraph");
    if (!type.strip().equalsIgnoreCase("NetworkGraph")) {
      throw error(root.line(), "has the type " + Text.quote(type) + ", not NetworkGraph");
    }
    if (lists.isEmpty()) {
      throw error(root.line(), "has neither \"nodes\" nor \"links\"");
    }
    String metric = root.fields().getOrDefault("metric", "").strip().toLowerCase(Locale.ROOT);
    Topology topology = new Topology();
    for (Item node : lists.getOrDefault("nodes", List.of())) {
      topology.addNode(id(node, "id"));
    }
    for (Item link : lists.getOrDefault("links", List.of())) {
      topology.addLink(id(link, "source"), id(link, "target"), delivery(link, metric));
    }
    return topology;
  }

  private Item object(boolean isRoot) throws IOException {
    if (parser.currentToken() != JsonToken.START_OBJECT) {
      throw error(line(), "lacks an object, {...}, where NetJSON needs one");
    }
    Item item = new Item(line(), new HashMap<>());
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String name = parser.currentName().strip().toLowerCase(Locale.ROOT);
      JsonToken value = parser.nextToken();
      if (value == JsonToken.VALUE_NULL) {
        continue;
      }
      if (isRoot && (name.equals("nodes") || name.equals("links"))) {
        list(name);
      } else if (value.isScalarValue()) {
        item.fields().put(name, parser.getText());
      } else {
        parser.skipChildren();
      }
    }
    return item;
  }

  private void list(String name) throws IOException {
    if (parser.currentToken() != JsonToken.START_ARRAY) {
      throw error(line(), "has \"" + name + "\" that is not a list, [...]");
    }
    List<Item> items = lists.computeIfAbsent(name, unused -> new ArrayList<>());
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      items.add(object(false));
    }
  }

  private String id(Item item, String field) throws IOException {
    try {
      return NodeId.of(item.fields().getOrDefault(field, "").strip()).value();
    } catch (IllegalArgumentException e) {
      throw error(item.line(), "has no usable \"" + field + "\". " + e.getMessage());
    }
  }

  private double delivery(Item link, String metric) throws IOException {
    String text = link.fields().get("cost");
    boolean etx = metric.startsWith("etx");
    if (text == null || !(etx || metric.equals("tq"))) {
      return 1;
    }
    Double cost = number(text);
    if (cost == null || !(cost >= 0) || (!etx && cost > 255)) {
      throw error(link.line(), "has the cost " + Text.quote(text) + ", which is no " + metric);
    }
    if (etx) {
      return cost >= UNUSABLE_ETX ? 0 : 1 / Math.sqrt(Math.max(1, cost));
    }
    return cost > 1 ? cost / 255 : cost;
  }

  private static @Nullable Double number(String text) {
    try {
      return Double.valueOf(text);
    } catch (NumberFormatException e) {
      return null;
    }
  }

  private int line() {
    return parser.currentLocation().getLineNr();
  }

  private IOException error(int line, String cause) {
    return new IOException(file + ", line " + line + ": " + cause);
  }
}
