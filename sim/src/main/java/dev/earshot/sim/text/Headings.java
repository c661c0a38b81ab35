package dev.earshot.sim.text;

import dev.earshot.sim.text.RowScanner.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The columns that a row of headings names, counted from 0.
 *
 * @param names the headings in lower case, with nothing but letters, digits and percent signs
 * @param time the column of times, or -1
 * @param from the column of a link's first node, or -1
 * @param to the column of its second node, or -1
 */
public record Headings(List<String> names, int time, int from, int to) {
  static final Headings NONE = new Headings(List.of(), -1, -1, -1);

  private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\p{N}%]");
  private static final String NOUN =
      "(?:node|id|nodeid|name|host|router|device|peer|vertex|ip|mac|address)?";
  private static final Pattern TIME =
      Pattern.compile("t|ts|(contact)?time(stamp)?(s|sec|seconds)?|seconds");
  private static final Pattern FROM =
      Pattern.compile(NOUN + "(source|src|from|origin|sender|tx|left|parent|lasthop)" + NOUN);
  private static final Pattern TO =
      Pattern.compile(
          NOUN + "(target|tgt|dst|dest|destination|to|receiver|rx|right|child|neighbou?r)" + NOUN);

  /** Headings such as "a,b" or "node1,node2", which may just as well be ids. */
  private static final Pattern FIRST = Pattern.compile("(\\p{L}{0,12}?)([1aiu])");

  private static final Pattern SUFFIX = Pattern.compile("[12ab%s]|id|ip|mac|hop|node|address|rate");

  /** Reads a row as headings, or returns null if it names neither a time nor two nodes. */
  static @Nullable Headings of(Row row, List<Row> below) {
    if (row.width() < 2 || row.cells().stream().anyMatch(InputFile::isNumber)) {
      return null;
    }
    List<String> names = row.cells().stream().map(Headings::plain).toList();
    int time = find(names, TIME);
    int from = find(names, FROM);
    int to = find(names, TO);
    if (from >= 0 && to >= 0) {
      return new Headings(names, time, from, to);
    }
    for (from = 0; from < names.size(); from++) {
      Matcher first = FIRST.matcher(names.get(from));
      if (first.matches()) {
        String stem = first.group(1);
        to = names.indexOf(stem + (char) (first.group(2).charAt(0) + 1));
        if (to >= 0 && (time >= 0 || !areIds(stem, from, to, below))) {
          return new Headings(names, time, from, to);
        }
      }
    }
    boolean timed = below.stream().anyMatch(r -> InputFile.isNumber(r.cell(time)));
    return time >= 0 && timed && names.size() >= 3 ? new Headings(names, time, -1, -1) : null;
  }

  /** Tells whether the cells below are made like these two: of the stem and a letter or number. */
  private static boolean areIds(String stem, int from, int to, List<Row> below) {
    if (!below.isEmpty() && InputFile.isNumber(below.get(0).cell(Math.max(from, to) + 1))) {
      return false; // The next column has a word above numbers, so these are headings.
    }
    Pattern alike = Pattern.compile(stem.isEmpty() ? "\\p{L}" : stem + "(\\p{L}|\\d++)");
    return below.isEmpty()
        || below.stream()
            .flatMap(row -> List.of(row.cell(from), row.cell(to)).stream())
            .anyMatch(cell -> alike.matcher(plain(cell)).matches());
  }

  private static int find(List<String> names, Pattern name) {
    for (int column = 0; column < names.size(); column++) {
      if (name.matcher(names.get(column)).matches()) {
        return column;
      }
    }
    return -1;
  }

  /** Joins the words that belong to the word before them, as in "Node 1" or "Last hop IP". */
  static List<String> joined(List<String> words) {
    List<String> cells = new ArrayList<>();
    for (String word : words) {
      if (!cells.isEmpty() && SUFFIX.matcher(plain(word)).matches()) {
        cells.set(cells.size() - 1, cells.get(cells.size() - 1) + " " + word);
      } else {
        cells.add(word);
      }
    }
    return cells;
  }

  /** Tells whether the row has them again, as where files were joined. */
  boolean areRepeatedIn(Row row) {
    return row.width() == names.size()
        && !InputFile.isNumber(row.cell(Math.max(0, time)))
        && plain(row.cell(0)).equals(names.get(0))
        && row.cells().stream().map(Headings::plain).toList().equals(names);
  }

  /** Returns a name in lower case, with nothing but letters, digits and percent signs. */
  public static String plain(String cell) {
    if (cell.chars().allMatch(c -> c >= 'a' && c <= 'z')) {
      return cell;
    }
    return PUNCTUATION.matcher(cell.toLowerCase(Locale.ROOT)).replaceAll("");
  }
}
