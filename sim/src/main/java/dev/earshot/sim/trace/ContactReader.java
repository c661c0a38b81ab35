package dev.earshot.sim.trace;

import dev.earshot.sim.model.ContactInterval;
import dev.earshot.sim.text.Headings;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.text.RowScanner.Row;
import dev.earshot.sim.text.Table;
import java.io.IOException;
import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads the contacts of SocioPatterns and of the ONE simulator. */
public final class ContactReader {
  /** The seconds that a row of SocioPatterns stands for. */
  static final double SLOT_SECONDS = 20;

  /** The ONE's events about messages. */
  private static final Set<String> OTHER_EVENTS = Set.of("c", "s", "de", "a", "dr", "r");

  private static final Pattern MARKER = Pattern.compile("-\\d([.,]0)?");

  /** So many times show the pace of the scans, and no chance gives them a common step. */
  private static final int MANY_SCANS = 100;

  private final InputFile input;

  // The columns.
  private final int time;
  private final int kind;
  private final int state;
  private final int from;
  private final int to;

  private final ContactLog log;
  private double last;
  private int markers;

  private ContactReader(InputFile input, Table table, Format format) {
    this.input = input;
    log = new ContactLog(input);
    Headings headings = table.headings();
    time = Math.max(0, headings.time());
    kind = format == Format.ONE ? columnOf(table, Set.of("conn"), time + 1) : -1;
    state = format == Format.ONE ? columnOf(table, Set.of("up", "down"), kind + 3) : -1;
    int[] others =
        IntStream.range(0, 5).filter(at -> at != time && at != kind && at != state).toArray();
    from = headings.from() < 0 ? others[0] : headings.from();
    to = headings.from() < 0 ? others[1] : headings.to();
  }

  static List<ContactInterval> read(InputFile input, Format format) throws IOException {
    ContactReader reader = new ContactReader(input, input.table(), format);
    List<ContactInterval> contacts =
        format == Format.ONE ? reader.readEvents() : reader.readSlots();
    if (contacts.isEmpty()) {
      input.setLine(0);
      throw input.error("no contacts: expected rows of \"t i j\" or \"t CONN a b up\"");
    }
    return contacts;
  }

  private List<ContactInterval> readEvents() throws IOException {
    input.table().forEach(this::readEvent);
    return log.joinEvents(last);
  }

  private List<ContactInterval> readSlots() throws IOException {
    input.table().forEach(this::readSlot);
    if (markers > 0) {
      input.warn(
          "left out %d rows with one negative id, as scans mark nobody or a stranger"
              .formatted(markers));
    }
    double slot = slotSeconds();
    input
        .table()
        .warnOfNumbersLeftOut(column -> column == time || column == from || column == to, "");
    return log.joinSlots(slot);
  }

  /** Other studies than SocioPatterns scan more slowly, and a row then stands for a whole scan. */
  private double slotSeconds() {
    double[] times = log.times();
    BigInteger step = BigInteger.ZERO;
    for (int i = 1; i < times.length; i++) {
      step = step.gcd(BigInteger.valueOf(Math.round(times[i] - times[i - 1])));
    }
    double seconds = step.doubleValue();
    if (seconds > SLOT_SECONDS && (markers > 0 || times.length >= MANY_SCANS)) {
      input.warn(
          "the times lie %d s apart, so each row counts as a contact of that length"
              .formatted(step));
      return seconds;
    }
    if (seconds % SLOT_SECONDS != 0) {
      input.warn("each row counts as a contact of 20 s, though the times are not in such steps");
    }
    return SLOT_SECONDS;
  }

  /** Tells whether the table holds the ONE's events: connections, or at first only messages. */
  public static boolean hasEvents(Table table) {
    return (columnOf(table, Set.of("conn"), -1) >= 0 && table.mostly(row -> row.width() >= 4))
        || table.mostly(
            row -> row.width() >= 5 && InputFile.isNumber(row.cell(0)) && word(row, 1).equals("c"));
  }

  /** Returns the column that has one of the words. Only headings let it leave its usual place. */
  private static int columnOf(Table table, Set<String> words, int usual) {
    for (Row row : table.sample()) {
      for (int column = 0; column < row.width(); column++) {
        if (words.contains(word(row, column)) && (column == 1 || table.headings().time() >= 0)) {
          return column;
        }
      }
    }
    return usual;
  }

  private static String word(Row row, int column) {
    return row.cell(column).toLowerCase(Locale.ROOT);
  }

  private void readSlot(Row row) throws IOException {
    if (row.cell(from).isEmpty() || row.cell(to).isEmpty() || word(row, from).equals("conn")) {
      throw input.error("expected a time and two node ids");
    }
    double end = input.seconds(row.cell(time));
    if (isNegative(row.cell(to)) != isNegative(row.cell(from))) {
      id(row.cell(isNegative(row.cell(to)) ? from : to));
      markers++;
    } else {
      add(row, end, true);
    }
  }

  private static boolean isNegative(String cell) {
    return cell.startsWith("-") && MARKER.matcher(cell).matches();
  }

  private void readEvent(Row row) throws IOException {
    double seconds = input.seconds(row.cell(time));
    if (OTHER_EVENTS.contains(word(row, kind))) {
      return;
    }
    boolean up = word(row, state).equals("up");
    if (!word(row, kind).equals("conn") || !(up || word(row, state).equals("down"))) {
      throw input.error("expected a time, CONN, two node ids, and up or down");
    }
    last = Math.max(last, seconds);
    add(row, seconds, up);
  }

  private void add(Row row, double seconds, boolean up) throws IOException {
    String a = id(row.cell(from));
    String b = id(row.cell(to));
    if (a.equals(b)) {
      input.warn("left out a contact of " + InputFile.quote(a) + " with itself");
    } else {
      log.add(a, b, seconds, up);
    }
  }

  private String id(String cell) throws IOException {
    String id = input.ids.ofCell(cell);
    if ((id.indexOf('.') >= 0 || id.indexOf(',') >= 0) && InputFile.isNumber(id)) {
      throw input.error(
          "expected a node id, not the fraction "
              + InputFile.quote(cell)
              + "; is this a movement file?");
    }
    return id;
  }
}
