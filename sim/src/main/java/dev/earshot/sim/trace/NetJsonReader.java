package dev.earshot.sim.trace;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.earshot.sim.model.LinkTable;
import dev.earshot.sim.text.InputFile;
import dev.earshot.spi.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a NetJSON NetworkGraph, or all those of a NetworkCollection. */
public final class NetJsonReader {
  private static final double UNUSABLE_ETX = 4096;
  private static final int MAX_LABEL_LETTERS = 80;
  private static final Pattern INFINITE = Pattern.compile("(?i)\\+?inf(inity|inite)?");
  private static final Pattern START =
      Pattern.compile(
          "\\s*+(//.*+\\s*+){0,20}+(\\{\\s*+([\"'}/]|\\w++\\s*+:|$)|\\[\\s*+[\\[\\]{\"]|/\\*)");
  private static final Set<String> FIELDS =
      Set.of("type", "metric", "id", "label", "name", "source", "target", "cost");
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(InputFile.MAX_DEPTH).build())
          .build();

  private interface Step {
    void take() throws IOException;
  }

  /** Reads a field that holds a list or an object, and tells whether it did. */
  private interface Nested {
    boolean read(String name) throws IOException;
  }

  /** Links are held until their graph ends, since the metric may come after them. */
  private record Link(int line, String source, String target, @Nullable String cost) {}

  private final InputFile input;
  private final JsonParser parser;
  private final LinkTable topology = new LinkTable();

  private NetJsonReader(InputFile input, JsonParser parser) {
    this.input = input;
    this.parser = parser;
  }

  public static boolean recognises(String text) {
    return START.matcher(text).lookingAt();
  }

  static LinkTable read(InputFile input) throws IOException {
    try (JsonParser parser = JSON.createParser(input.text)) {
      NetJsonReader reader = new NetJsonReader(input, parser);
      try {
        return reader.readAll();
      } catch (JsonProcessingException e) {
        String cause = Text.escape(e.getOriginalMessage().replaceAll("\\[Source: [^;]*; ", "["));
        throw reader.error(
            e instanceof StreamConstraintsException
                ? "the JSON is past a limit: " + cause.replaceFirst(", from `[^`]*`", "")
                : "this is not JSON: " + cause);
      }
    }
  }

  private LinkTable readAll() throws IOException {
    parser.nextToken();
    String type = graph();
    if (parser.nextToken() != null) {
      throw error("the text goes on after the graph's closing brace");
    }
    input.setLine(1);
    if (topology.nodes().isEmpty()) {
      throw input.error(
          isGraph(type)
              ? "the graph has neither \"nodes\" nor \"links\""
              : "the type is " + InputFile.quote(type) + ", and holds no NetworkGraph");
    }
    return topology;
  }

  /** Reads an object that may be a graph or a collection, and returns its type. */
  private String graph() throws IOException {
    List<Link> links = new ArrayList<>();
    int line = line();
    Map<String, String> fields =
        object(
            name ->
                switch (name) {
                  case "nodes" -> list(name, this::node);
                  case "links", "edges" -> list(name, () -> links.add(link()));
                  case "collection" -> list(name, this::graph);
                  default -> false;
                });
    String type = fields.getOrDefault("type", "NetworkGraph");
    if (!isGraph(type) && !links.isEmpty()) {
      input.setLine(line);
      throw input.error("the type is " + InputFile.quote(type) + ", not NetworkGraph");
    }
    String metric = fields.getOrDefault("metric", "").toLowerCase(Locale.ROOT);
    for (Link link : links) {
      input.setLine(link.line());
      topology.addLink(link.source(), link.target(), delivery(link.cost(), metric));
    }
    return type;
  }

  private static boolean isGraph(String type) {
    return type.equalsIgnoreCase("NetworkGraph");
  }

  private void node() throws IOException {
    Map<String, String> fields = object(name -> false);
    topology.addNode(
        id(fields, "id"),
        InputFile.truncate(
            fields.getOrDefault("label", fields.getOrDefault("name", "")), MAX_LABEL_LETTERS));
  }

  private Link link() throws IOException {
    Map<String, String> fields = object(name -> false);
    return new Link(input.line(), id(fields, "source"), id(fields, "target"), fields.get("cost"));
  }

  /** Returns the scalar fields that matter, and has errors name the object's first line. */
  private Map<String, String> object(Nested nested) throws IOException {
    if (parser.currentToken() != JsonToken.START_OBJECT) {
      throw error("expected an object, {...}, as NetJSON has here");
    }
    int line = line();
    Map<String, String> fields = new HashMap<>();
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String name = parser.currentName().strip().toLowerCase(Locale.ROOT);
      JsonToken value = parser.nextToken();
      if (value != JsonToken.VALUE_NULL && !nested.read(name)) {
        if (value.isScalarValue() && FIELDS.contains(name)) {
          fields.put(name, parser.getText().strip());
        }
        parser.skipChildren();
      }
    }
    input.setLine(line);
    return fields;
  }

  private boolean list(String name, Step item) throws IOException {
    if (parser.currentToken() != JsonToken.START_ARRAY) {
      throw error("\"" + name + "\" is not a list, [...]");
    }
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      item.take();
    }
    return true;
  }

  private String id(Map<String, String> fields, String name) throws IOException {
    String id = fields.getOrDefault(name, "");
    if (id.isEmpty()) {
      throw input.error("the object has no \"" + name + "\"");
    }
    return input.ids.of(id);
  }

  private double delivery(@Nullable String cost, String metric) throws IOException {
    if (cost == null || cost.isEmpty()) {
      return 1;
    }
    if (!metric.equals("tq")) {
      return metric.startsWith("etx") ? deliveryAtEtx(input, cost) : 1;
    }
    double quality = input.number("cost", cost);
    if (quality < 0 || quality > 255) {
      throw input.error("the cost is " + InputFile.quote(cost) + "; a TQ runs from 0 to 255");
    }
    return quality > 1 ? quality / 255 : quality;
  }

  /** An ETX counts the transmissions until a datagram and its answer both arrive. */
  static double deliveryAtEtx(InputFile input, String text) throws IOException {
    double cost = INFINITE.matcher(text).matches() ? UNUSABLE_ETX : input.number("cost", text);
    if (cost < 0) {
      throw input.error("the cost is " + InputFile.quote(text) + "; an ETX is 1 or more");
    }
    if (cost >= UNUSABLE_ETX) {
      input.warn("the link carries nothing, as its ETX is " + InputFile.quote(text));
      return 0;
    }
    return 1 / Math.sqrt(Math.max(1, cost));
  }

  private int line() {
    return parser.currentLocation().getLineNr();
  }

  private IOException error(String cause) {
    input.setLine(line());
    return input.error(cause);
  }
}
