package dev.earshot.sim.topology;

import static java.util.stream.Collectors.joining;

import dev.earshot.sim.model.Edge;
import dev.earshot.sim.model.LinkTable;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.topology.Quality.Field;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * The nodes and links of a file while it is read. They are held to its end, since a scale shows
 * only in all values together, and an address may be given to its node after its links.
 */
final class Graph {
  private static final int MAX_LABEL_LETTERS = 80;
  private static final int MAX_NAMES_LEFT_OUT = 8;

  private record Node(int line, String label) {}

  private record Link(int line, String source, String target, @Nullable Quality quality) {}

  /** How many links have something in common, and the line of the first. */
  private static final class Tally {
    int count;
    int line;

    void add(int at) {
      line = count++ == 0 ? at : line;
    }

    void warn(InputFile input, String what) {
      if (count > 0) {
        input.setLine(line);
        input.warn(count == 1 ? what : "%s; so it is with %d more".formatted(what, count - 1));
      }
    }
  }

  private final InputFile input;
  private final Map<String, Node> nodes = new LinkedHashMap<>();
  private final Map<String, String> owners = new HashMap<>();
  private final List<Link> links = new ArrayList<>();
  private final Map<String, Optional<Field>> fields = new HashMap<>();
  private final Set<String> leftOut = new LinkedHashSet<>();
  private final Tally oneSided = new Tally();
  private int leftOutAt;
  private boolean hasQualities;

  Graph(InputFile input) {
    this.input = input;
  }

  boolean isEmpty() {
    return nodes.isEmpty() && links.isEmpty();
  }

  boolean hasNode(String id) {
    return nodes.containsKey(id);
  }

  void addNode(String id, String label) {
    if (!label.isEmpty() || !hasNode(id)) {
      nodes.put(id, new Node(input.line(), InputFile.truncate(label, MAX_LABEL_LETTERS)));
    }
  }

  /** Has links that name the address count for the node, unless it is a node itself. */
  void addAddress(String address, String node) {
    owners.putIfAbsent(address, node);
  }

  /** Adds a link on the current line. Without a quality it loses nothing. */
  void addLink(String source, String target, @Nullable Quality quality) {
    links.add(new Link(input.line(), source, target, quality));
    hasQualities |= quality != null;
  }

  /** Notes that the file has a place for qualities, so a link without one is worth a warning. */
  void expectQualities() {
    hasQualities = true;
  }

  boolean isQuality(String plainName) {
    return fieldNamed(plainName).isPresent();
  }

  /** Finds the quality among a link's values, which go by their plain names and may be empty. */
  @Nullable Quality qualityIn(Map<String, String> values) throws IOException {
    Map<Field, String> known = new EnumMap<>(Field.class);
    Set<Field> empty = EnumSet.noneOf(Field.class);
    values.forEach(
        (name, value) -> {
          Field field = fieldNamed(name).orElse(null);
          if (field != null && value.isEmpty()) {
            empty.add(field);
            expectQualities();
          } else if (field != null) {
            known.putIfAbsent(
                field, name.endsWith("%") && !value.endsWith("%") ? value + "%" : value);
          }
        });
    Quality quality = Quality.of(input, known);
    if (quality != null && quality.lacksADirection(known.keySet(), empty)) {
      oneSided.add(input.line());
    }
    return quality;
  }

  private Optional<Field> fieldNamed(String name) {
    return fields.computeIfAbsent(name, unused -> Optional.ofNullable(Field.named(name)));
  }

  /** Notes the numbers of a link that has no quality, since one of them may have been meant. */
  void leaveOut(Map<String, String> values) {
    values.forEach(
        (name, value) -> {
          if (leftOut.size() < MAX_NAMES_LEFT_OUT && InputFile.isAmount(value)) {
            leftOutAt = leftOut.isEmpty() ? input.line() : leftOutAt;
            leftOut.add(name);
          }
        });
  }

  LinkTable toTable() throws IOException {
    LinkTable table = new LinkTable();
    for (Map.Entry<String, Node> node : nodes.entrySet()) {
      input.setLine(node.getValue().line());
      table.addNode(input.ids.of(node.getKey()), node.getValue().label());
    }
    Map<Metric, DoubleUnaryOperator> scales = scales();
    Tally unrated = new Tally();
    Tally dead = new Tally();
    Tally repeated = new Tally();
    for (Link link : links) {
      input.setLine(link.line());
      String source = idOf(link.source());
      String target = idOf(link.target());
      Quality quality = link.quality();
      if (quality == null) {
        unrated.add(link.line());
        table.addLink(source, target, 1);
        continue;
      }
      DoubleUnaryOperator scale = scales.getOrDefault(quality.metric(), value -> value);
      double forward = scale.applyAsDouble(quality.forward());
      boolean isPair = !Double.isNaN(quality.backward());
      double backward = isPair ? scale.applyAsDouble(quality.backward()) : forward;
      if (Math.min(forward, backward) == 0 && quality.metric() != Metric.DELIVERY) {
        dead.add(link.line());
      }
      if (!isPair
          && table.edges().contains(new Edge(source, target))
          && table.delivery(source, target) != forward) {
        repeated.add(link.line());
      }
      table.addLink(source, target, forward);
      if (isPair) {
        table.addLink(target, source, backward);
      }
    }
    if (hasQualities) {
      unrated.warn(input, "the link has no quality, so it loses nothing");
    }
    oneSided.warn(input, "the link has a quality for one direction only, which counts for both");
    dead.warn(input, "the link carries nothing, one way or both");
    repeated.warn(input, "the link is listed before with another quality, and the best counts");
    warnOfLeftOut();
    return table;
  }

  private Map<Metric, DoubleUnaryOperator> scales() {
    input.setLine(0);
    Map<Metric, DoubleStream.Builder> values = new EnumMap<>(Metric.class);
    for (Link link : links) {
      Quality quality = link.quality();
      if (quality != null) {
        values
            .computeIfAbsent(quality.metric(), unused -> DoubleStream.builder())
            .add(quality.forward())
            .add(Double.isNaN(quality.backward()) ? quality.forward() : quality.backward());
      }
    }
    Map<Metric, DoubleUnaryOperator> scales = new EnumMap<>(Metric.class);
    values.forEach(
        (metric, all) -> scales.put(metric, metric.scaleOf(input, all.build().toArray())));
    return scales;
  }

  private String idOf(String end) throws IOException {
    return input.ids.of(owners.isEmpty() || hasNode(end) ? end : owners.getOrDefault(end, end));
  }

  private void warnOfLeftOut() {
    if (!leftOut.isEmpty()) {
      input.setLine(leftOutAt);
      input.warn(
          "left out %s, so links lose nothing; a quality is called delivery, loss, etx or tq"
              .formatted(leftOut.stream().map(InputFile::quote).collect(joining(", "))));
    }
  }
}
