package dev.earshot.sim.text;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The character between the cells of a table. */
enum Separator {
  SEMICOLON(";"),
  TAB("\t"),
  COMMA(","),
  BAR("|"),
  BLANKS(" \t");

  private static final int SAMPLE_LINES = 200;
  private static final int SAMPLE_CHARS = 2_000;
  private static final Pattern QUOTED = Pattern.compile("\"[^\"]*+\"");
  private static final Pattern SPACE = Pattern.compile("[ \t]++");

  private final String characters;

  Separator(String characters) {
    this.characters = characters;
  }

  boolean matches(char c) {
    return characters.indexOf(c) >= 0;
  }

  /** Returns the one that most of the first lines use. In a tie, later lines outweigh a title. */
  static Separator of(String text) {
    List<String> lines =
        text.lines()
            .map(line -> line.substring(0, Math.min(line.length(), SAMPLE_CHARS)).strip())
            .filter(line -> !line.isEmpty() && !RowScanner.isComment(line, 0))
            .limit(SAMPLE_LINES)
            .toList();
    Map<Separator, Integer> votes = new EnumMap<>(Separator.class);
    Separator best = BLANKS;
    for (String line : lines) {
      Separator vote = ofLine(QUOTED.matcher(line).replaceAll("q"));
      // A title is words with blanks between, so a line without any number says little.
      boolean words =
          vote == BLANKS && Arrays.stream(SPACE.split(line, -1)).noneMatch(InputFile::isNumber);
      int count = votes.merge(vote, words ? 1 : 4, Integer::sum);
      best = count >= votes.getOrDefault(best, 0) ? vote : best;
    }
    return best;
  }

  private static Separator ofLine(String line) {
    String[] words = SPACE.split(line, -1);
    boolean numbersFirst = words.length >= 3 && isBare(words[0]) && isBare(words[1]);
    if (line.indexOf('\t') >= 0) {
      // Numbers may have tabs between some and spaces between others.
      String[] cells = line.split("\t", -1);
      boolean mixed =
          Arrays.stream(cells)
              .limit(3)
              .anyMatch(
                  cell -> isTwoValues(cell) && (cells.length < 3 || !RowScanner.isGrouped(cell)));
      return numbersFirst && mixed ? BLANKS : TAB;
    }
    if (line.indexOf(';') >= 0) {
      return SEMICOLON;
    }
    boolean decimalCommas =
        words.length >= 3 && Arrays.stream(words).allMatch(w -> !w.contains(",") || isBare(w));
    if (line.indexOf(',') >= 0 && !decimalCommas && !numbersFirst) {
      return COMMA;
    }
    return line.indexOf('|') >= 0 && !numbersFirst ? BAR : BLANKS;
  }

  private static boolean isTwoValues(String cell) {
    String[] words = SPACE.split(cell.strip(), -1);
    return words.length > 1 && isBare(words[0]) && isBare(words[1]);
  }

  /** Tells whether the word is a number, or the keyword that the ONE has among its numbers. */
  static boolean isBare(String word) {
    return word.equalsIgnoreCase("conn")
        || (InputFile.isNumber(word) && !word.endsWith(",") && !word.startsWith(","));
  }
}
