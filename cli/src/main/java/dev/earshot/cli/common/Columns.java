package dev.earshot.cli.common;

import dev.earshot.spi.Text;
import java.io.PrintWriter;
import java.lang.Character.UnicodeScript;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Prints rows of text, which may come from peers, escaped and in columns that line up. */
public final class Columns {
  /** One long cell should not push every row's next column off the screen. */
  private static final int MAX_COLUMN_WIDTH = 40;

  private static final int FIRST_EMOJI = 0x1f300;
  private static final Set<UnicodeScript> DOUBLE_WIDTH =
      EnumSet.of(
          UnicodeScript.HAN, UnicodeScript.HIRAGANA, UnicodeScript.KATAKANA, UnicodeScript.HANGUL);

  private Columns() {}

  /** The rows have equally many cells. */
  public static void print(PrintWriter out, String indent, List<List<String>> rows) {
    int[] widths = new int[rows.isEmpty() ? 0 : rows.get(0).size()];
    for (List<String> row : rows) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], Math.min(MAX_COLUMN_WIDTH, width(Text.escape(row.get(i)))));
      }
    }
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder(indent);
      int padding = 0;
      for (int i = 0; i < widths.length; i++) {
        String cell = Text.escape(row.get(i));
        if (!cell.isEmpty()) {
          line.append(" ".repeat(padding)).append(cell);
          padding = 0;
        }
        padding += Math.max(0, widths[i] - width(cell)) + 2;
      }
      out.println(line);
    }
  }

  private static int width(String text) {
    return text.codePoints().map(Columns::width).sum();
  }

  private static int width(int codePoint) {
    int type = Character.getType(codePoint);
    if (type == Character.NON_SPACING_MARK || type == Character.FORMAT) {
      return 0;
    }
    return codePoint >= FIRST_EMOJI || DOUBLE_WIDTH.contains(UnicodeScript.of(codePoint)) ? 2 : 1;
  }
}
