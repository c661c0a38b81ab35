package dev.earshot.sim.trace;

import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.text.XmlInput;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Knows formats that people have and no reader takes, so that a refusal can name them. */
final class UnreadFormats {
  private static final int HEAD_CHARS = 4_000;
  private static final String AS_GRAPHML = "Save it as GraphML, or as an edge list";
  private static final String AS_GPX = "Convert it to GPX";

  private record Unread(String name, String advice) {}

  private record Sign(Pattern pattern, Unread format) {
    Sign(String pattern, String name, String advice) {
      this(Pattern.compile(pattern), new Unread(name, advice));
    }
  }

  private static final Map<String, Unread> XML_ROOTS =
      Map.of(
          "gexf", new Unread("GEXF", AS_GRAPHML),
          "cnml", new Unread("CNML", AS_GRAPHML),
          "kml", new Unread("KML", AS_GPX),
          "trainingcenterdatabase", new Unread("TCX", AS_GPX),
          "osm", new Unread("an OpenStreetMap extract", "It holds no links and no movement"),
          "fcd-export", new Unread("SUMO's floating car data", "Convert it to ns-2 movement"),
          "html", new Unread("HTML", "Save the file itself, and not the page that shows it"));

  private static final List<Sign> SIGNS =
      List.of(
          new Sign("(?m)^\\s*+graph\\s*+\\[\\s++(?:\\w++\\s++[^=\\s]|node\\b)", "GML", AS_GRAPHML),
          new Sign("(?im)^\\*vertices\\s++\\d", "Pajek's format", AS_GRAPHML),
          new Sign("(?i)\\A\\s*+nodedef>", "GDF", AS_GRAPHML),
          new Sign("(?i)\\A\\s*+dl\\s++n\\s*+=", "UCINET's DL", AS_GRAPHML),
          new Sign("\\A\\s*+\\(tlp ", "Tulip's format", AS_GRAPHML),
          new Sign("(?m)^\\$G[A-Z](GGA|RMC|GSV|GSA),", "NMEA", AS_GPX),
          new Sign(
              "\\A\\s*+\\{[^\\[]*\"type\"\\s*+:\\s*+\"Feature(Collection)?\"",
              "GeoJSON",
              "Convert tracks to GPX"),
          new Sign(
              "(?s)\\A\\s*+\\{(?!.*\"links\").*\"nodeinfo\"\\s*+:",
              "Freifunk's nodes.json",
              "It holds no links: use meshviewer.json or graph.json"),
          new Sign(
              "(?m)^\\[B\\.A\\.T\\.M\\.A\\.N\\. adv ",
              "a table of batctl",
              "It is one node's view: use batadv-vis"),
          new Sign(
              "(?m)^[srfdD] \\d++\\.\\d++ _\\d++_ (AGT|RTR|MAC)",
              "an ns-2 packet trace",
              "Use the movement file that made it"),
          new Sign(
              "\\A\\s*+Table: (Links|Neighbors|Routes)\\b",
              "a table of olsrd without its topology",
              "Ask txtinfo for /topology or /all"));

  private UnreadFormats() {}

  /** Throws if the file is of one of them. */
  static void refuse(InputFile input) throws IOException {
    String root = XmlInput.rootOf(input.text);
    Unread found = root == null ? null : XML_ROOTS.get(root);
    if (root != null && found == null && !root.isEmpty()) {
      found = new Unread("XML with the root " + InputFile.quote(root), "GraphML and GPX are");
    }
    String head = input.text.substring(0, Math.min(input.text.length(), HEAD_CHARS));
    for (Sign sign : SIGNS) {
      found = found == null && sign.pattern().matcher(head).find() ? sign.format() : found;
    }
    if (found != null) {
      input.setLine(0);
      throw input.error(
          "this is %s, which is not read. %s".formatted(found.name(), found.advice()));
    }
  }
}
