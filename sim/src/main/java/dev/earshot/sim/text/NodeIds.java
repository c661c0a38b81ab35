package dev.earshot.sim.text;

import dev.earshot.NodeId;
import dev.earshot.spi.Limits;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The node ids of one file. It checks each, and warns of those that look like mistakes. */
public final class NodeIds {
  /** A numeric id, as a spreadsheet may write it. */
  private static final Pattern WHOLE = Pattern.compile("(\\d++)[.,]0");

  private static final Pattern NO_VALUE = Pattern.compile("(?i)nan|#?n/a|null|-|#.{3,8}[!?]");

  private final InputFile input;
  private final Map<String, String> spellings = new LinkedHashMap<>();
  private final Map<String, String> ids = new LinkedHashMap<>();
  private final Map<String, String> idsInLowerCase = new HashMap<>();

  NodeIds(InputFile input) {
    this.input = input;
  }

  /** Does what {@link #of} does for a cell of a table, in which 7.0 is 7. */
  public String ofCell(String cell) throws IOException {
    if (cell.indexOf('\n') >= 0) {
      throw input.error(
          "the id " + InputFile.quote(cell) + " runs over several lines; is a quote missing?");
    }
    if (!spellings.containsKey(cell) && NO_VALUE.matcher(cell).matches()) {
      input.warn(InputFile.quote(cell) + " counts as a node, though it looks like a missing value");
    }
    Matcher whole = WHOLE.matcher(cell);
    return of(cell.endsWith("0") && whole.matches() ? whole.group(1) : cell);
  }

  /** Returns the id that the text names, and counts it among the nodes. */
  public String of(String text) throws IOException {
    String known = spellings.get(text);
    if (known != null) {
      return known;
    }
    String id;
    try {
      id = ids.computeIfAbsent(NodeId.of(text).value(), value -> value);
    } catch (IllegalArgumentException e) {
      throw input.error(InputFile.quote(text) + " is no node id. " + e.getMessage());
    }
    if (ids.size() > Limits.NODES) {
      throw input.error("more nodes than the limit of " + Limits.NODES);
    }
    String alike = idsInLowerCase.putIfAbsent(id.toLowerCase(Locale.ROOT), id);
    if (alike != null && !alike.equals(id)) {
      input.warn(
          InputFile.quote(id)
              + " and "
              + InputFile.quote(alike)
              + " are two nodes, as ids are case-sensitive");
    }
    spellings.put(text, id);
    return id;
  }

  /** Returns the ids, in the order of the file. */
  public List<String> all() {
    return List.copyOf(ids.keySet());
  }
}
