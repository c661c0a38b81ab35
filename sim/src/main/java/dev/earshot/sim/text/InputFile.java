package dev.earshot.sim.text;

import dev.earshot.sim.mobility.Point;
import dev.earshot.sim.mobility.Trajectory;
import dev.earshot.sim.time.Durations;
import dev.earshot.spi.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A file being read. It parses values, and names the file and line in each error and warning. */
public final class InputFile {

  public static final int MAX_DEPTH = 64;
  private static final int MAX_WARNINGS = 20;
  private static final int MAX_QUOTED_LETTERS = 40;
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d{1,40}([.,]\\d{0,400})?|[.,]\\d{1,400})([eE][-+]?\\d{1,3})?");
  private static final Pattern THOUSANDS = Pattern.compile("[-+]?[1-9]\\d{0,2},\\d{3}");

  /** The whole text, with nothing but line feeds between its lines. */
  public final String text;

  public final NodeIds ids = new NodeIds(this);

  private final Path file;

  private final List<String> warnings = new ArrayList<>();
  private @Nullable Table table;
  private int line;
  private boolean decimalCommas;
  private @Nullable IOException ambiguousComma;

  public InputFile(Path file) throws IOException {
    this.file = file;
    this.text = TextFile.read(file);
    int binary =
        IntStream.range(0, text.length()).filter(i -> text.charAt(i) < '\t').findFirst().orElse(-1);
    if (binary >= 0) {
      setLine((int) text.substring(0, binary + 1).lines().count());
      throw error("this is binary data, not text");
    }
    if (text.isBlank()) {
      throw error("the file is empty");
    }
  }

  /** Returns the text as a table. */
  public Table table() throws IOException {
    if (table == null) {
      Matcher title = JsonInput.TITLE.matcher(text);
      table = title.lookingAt() ? tableIn(title.end(), text.length()) : new Table(this, text);
    }
    return table;
  }

  /** Returns a part of the text as a table, whose rows keep the numbers of their lines. */
  public Table tableIn(int start, int end) throws IOException {
    int above = (int) text.chars().limit(start).filter(c -> c == '\n').count();
    return new Table(this, "\n".repeat(above) + text.substring(start, end));
  }

  /** Sets the line that errors and warnings name: from 1, or 0 for the whole file. */
  public void setLine(int number) {
    line = number;
  }

  public int line() {
    return line;
  }

  public IOException error(String cause) {
    return new IOException(where() + cause);
  }

  public void warn(String cause) {
    if (warnings.size() < MAX_WARNINGS) {
      warnings.add(where() + cause);
    } else if (warnings.size() == MAX_WARNINGS) {
      warnings.add(Text.escape(file.toString()) + ": further warnings are left out");
    }
  }

  private String where() {
    return Text.escape(file.toString()) + (line > 0 ? ", line " + line : "") + ": ";
  }

  /** Returns a view, which is complete after {@link #finish}. */
  public List<String> warnings() {
    return Collections.unmodifiableList(warnings);
  }

  /** Returns text from the file as a message may show it. */
  public static String quote(String text) {
    return Text.quote(truncate(text, MAX_QUOTED_LETTERS));
  }

  public static String truncate(String text, int letters) {
    return text.codePointCount(0, text.length()) > letters
        ? text.substring(0, text.offsetByCodePoints(0, letters)) + "..."
        : text;
  }

  public static boolean isNumber(String text) {
    return NUMBER.matcher(text).matches();
  }

  /** Tells whether the text is a number, with or without a percent sign. */
  public static boolean isAmount(String text) {
    return isNumber(text.endsWith("%") ? text.substring(0, text.length() - 1).strip() : text);
  }

  /** Reads a finite number with a decimal point or comma. */
  public double number(String what, String text) throws IOException {
    double value = isNumber(text) ? Double.parseDouble(text.replace(',', '.')) : Double.NaN;
    if (!Double.isFinite(value)) {
      throw error("the " + what + " is " + quote(text) + ", which is not a number");
    }
    if (!decimalCommas && text.indexOf(',') >= 0) {
      decimalCommas = !THOUSANDS.matcher(text).matches();
      if (!decimalCommas && ambiguousComma == null) {
        ambiguousComma =
            error(
                "the comma in "
                    + quote(text)
                    + " may mark decimals or thousands; write a decimal point, or no separator");
      }
    }
    return value;
  }

  /** Reads a place on a flat field. */
  public Point position(String x, String y) throws IOException {
    return new Point(metres("x", x), metres("y", y));
  }

  public double metres(String what, String text) throws IOException {
    double value = number(what, text);
    if (Math.abs(value) > Trajectory.MAX_METRES) {
      throw error("the " + what + " is " + quote(text) + " m, which is not on Earth");
    }
    return value;
  }

  /** Reads a time in seconds from 0 to 100 years. */
  public double seconds(String text) throws IOException {
    double value = number("time", text);
    if (value < 0 || value > Durations.MAX_SECONDS) {
      throw error("the time is " + quote(text) + "; it takes seconds from 0 to 100 years");
    }
    return value;
  }

  /** Returns what was read, unless the file's numbers could be understood in two ways. */
  public <T> T finish(T result) throws IOException {
    setLine(0);
    if (!decimalCommas && ambiguousComma != null) {
      throw ambiguousComma;
    }
    return result;
  }
}
