package dev.earshot.sim;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The rows of a table, each with its time first, as people and spreadsheets save them: with
 * semicolons, tabs, spaces or commas between the cells, and with titles, blank rows and comments.
 */
final class Rows {
  /** The most rows of titles and headings. */
  private static final int MAX_PREAMBLE = 20;

  private static final int MAX_LINE = 8 << 20;
  private static final Set<String> TIME_HEADINGS = Set.of("t", "time", "timestamp");

  /** What a spreadsheet shows for a number that it could not work out, as in #N/A or #DIV/0!. */
  private static final Pattern ERROR_CELL = Pattern.compile("#(N/A|[A-Z/0]{3,8}[!?])");

  private final Source source;
  private final Iterator<String> lines;
  private int line;
  private int preamble;
  private int timeColumn;
  private boolean begun;

  Rows(Source source) {
    this.source = source;
    this.lines = source.text.lines().iterator();
  }

  /** Returns the cells of the next row, or none at the end. The source is then at its line. */
  List<String> next() throws IOException {
    while (lines.hasNext()) {
      String text = lines.next().replace('\u00a0', ' ').strip();
      source.at(++line);
      if (text.length() > MAX_LINE) {
        throw source.error("the line is longer than the limit of 8 MiB");
      }
      List<String> cells = isComment(text) ? List.of() : split(text);
      if (cells.isEmpty() || (!begun && readHeadings(text, cells))) {
        continue;
      }
      if (timeColumn < cells.size()) {
        cells.add(0, cells.remove(timeColumn));
      }
      if (begun || !isPreamble(cells)) {
        begun = true;
        return cells;
      }
    }
    source.at(0);
    return List.of();
  }

  private static boolean isComment(String text) {
    return (text.startsWith("#") && !ERROR_CELL.matcher(text).lookingAt())
        || text.startsWith("%")
        || text.startsWith("//");
  }

  /** Notes the time's column if these are headings. Words of a title only have spaces between. */
  private boolean readHeadings(String text, List<String> cells) {
    List<String> names = cells.stream().map(cell -> cell.toLowerCase(Locale.ROOT)).toList();
    boolean title = String.join(" ", cells).equals(text) && !names.contains("i");
    if (names.size() >= 3 && !title && cells.stream().noneMatch(Source::isNumber)) {
      for (int column = 0; column < names.size(); column++) {
        if (TIME_HEADINGS.contains(names.get(column))) {
          timeColumn = column;
          return true;
        }
      }
    }
    return false;
  }

  private boolean isPreamble(List<String> cells) throws IOException {
    if (Source.isNumber(cells.get(0))) {
      return false;
    }
    if (cells.size() > 2 && Source.isNumber(cells.get(1)) && Source.isNumber(cells.get(2))) {
      return false; // A row of data whose time is broken.
    }
    if (++preamble > MAX_PREAMBLE) {
      throw source.error("no row so far begins with a time in seconds");
    }
    return true;
  }

  /** A comma separates cells only where nothing else does; otherwise it marks decimals. */
  private static List<String> split(String text) {
    if (text.indexOf(';') >= 0) {
      return split(text, ";");
    }
    List<String> byTabs = text.indexOf('\t') >= 0 ? split(text, "\t") : List.of();
    if (byTabs.size() >= 3 && !byTabs.contains("") && Source.isNumber(byTabs.get(0))) {
      return byTabs;
    }
    List<String> byBlanks = split(text, " \t");
    byBlanks.removeIf(String::isEmpty);
    if (text.indexOf(',') < 0
        || (byBlanks.size() >= 3
            && Source.isNumber(byBlanks.get(0))
            && !byBlanks.get(0).endsWith(","))) {
      return byBlanks;
    }
    return split(text, ",");
  }

  private static List<String> split(String text, String separators) {
    List<String> cells = new ArrayList<>();
    boolean quoted = false;
    int start = 0;
    for (int i = 0; i <= text.length(); i++) {
      if (i == text.length() || (!quoted && separators.indexOf(text.charAt(i)) >= 0)) {
        cells.add(unquote(text.substring(start, i).strip()));
        start = i + 1;
      } else if (text.charAt(i) == '"') {
        quoted = !quoted;
      }
    }
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  private static String unquote(String cell) {
    return cell.length() >= 2 && cell.startsWith("\"") && cell.endsWith("\"")
        ? cell.substring(1, cell.length() - 1).replace("\"\"", "\"").strip()
        : cell;
  }
}
