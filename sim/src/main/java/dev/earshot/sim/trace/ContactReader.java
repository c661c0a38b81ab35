package dev.earshot.sim.trace;

import dev.earshot.sim.model.ContactInterval;
import dev.earshot.sim.model.Edge;
import dev.earshot.sim.text.Headings;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.text.RowScanner.Row;
import dev.earshot.sim.text.Table;
import dev.earshot.sim.time.Durations;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Reads the contacts of SocioPatterns and of the ONE simulator. */
public final class ContactReader {
  /** The seconds that a row of SocioPatterns stands for. */
  static final double SLOT_SECONDS = 20;

  /** The ONE's events about messages. */
  private static final Set<String> OTHER_EVENTS = Set.of("c", "s", "de", "a", "dr", "r");

  private record Change(double time, boolean up, int line) {}

  private final InputFile input;

  // The columns.
  private final int time;
  private final int kind;
  private final int state;
  private final int from;
  private final int to;

  private final Map<Edge, List<Change>> changes = new LinkedHashMap<>();
  private double last;

  private ContactReader(InputFile input, Table table, Format format) {
    this.input = input;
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
    input.table().forEach(format == Format.ONE ? reader::readEvent : reader::readSlot);
    return reader.contacts();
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
    List<Change> pair = changesOf(row.cell(from), row.cell(to));
    pair.add(new Change(end - SLOT_SECONDS, true, input.line()));
    pair.add(new Change(end, false, input.line()));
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
    changesOf(row.cell(from), row.cell(to)).add(new Change(seconds, up, input.line()));
  }

  private List<Change> changesOf(String first, String second) throws IOException {
    String a = id(first);
    String b = id(second);
    if (a.equals(b)) {
      input.warn("left out a contact of " + InputFile.quote(a) + " with itself");
      return new ArrayList<>();
    }
    return changes.computeIfAbsent(new Edge(a, b).sorted(), unused -> new ArrayList<>());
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

  private List<ContactInterval> contacts() throws IOException {
    double zero =
        changes.values().stream()
            .flatMap(List::stream)
            .filter(Change::up)
            .mapToDouble(Change::time)
            .min()
            .orElseThrow(
                () -> input.error("no contacts: expected rows of \"t i j\" or \"t CONN a b up\""));
    List<ContactInterval> contacts = new ArrayList<>();
    changes.forEach((pair, list) -> join(pair, list, zero, contacts));
    contacts.sort(
        Comparator.comparing(ContactInterval::start)
            .thenComparing(ContactInterval::a)
            .thenComparing(ContactInterval::b));
    return contacts;
  }

  /** A pair is in contact while it has gone up more often than down. */
  private void join(Edge pair, List<Change> list, double zero, List<ContactInterval> contacts) {
    list.sort(Comparator.comparingDouble(Change::time).thenComparing(change -> !change.up()));
    int open = 0;
    double start = 0;
    for (Change change : list) {
      if (change.up()) {
        start = open++ == 0 ? change.time() : start;
      } else if (open == 0) {
        input.setLine(change.line());
        input.warn("left out the end of a contact that never began");
      } else if (--open == 0) {
        contacts.add(contact(pair, start - zero, change.time() - zero));
      }
    }
    if (open > 0) {
      contacts.add(contact(pair, start - zero, last - zero));
    }
  }

  private static ContactInterval contact(Edge pair, double start, double end) {
    return new ContactInterval(
        pair.from(), pair.to(), Durations.ofSeconds(start), Durations.ofSeconds(end));
  }
}
