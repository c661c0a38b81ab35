package dev.earshot.sim;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the contacts of SocioPatterns and of the ONE simulator. */
final class ContactReader {
  /** The seconds that a row of SocioPatterns stands for. */
  private static final double SLOT = 20;

  /** The ONE's events about messages. */
  private static final Set<String> OTHER_EVENTS = Set.of("c", "s", "de", "a", "dr", "r");

  /** A numeric id, as a spreadsheet may write it. */
  private static final Pattern WHOLE = Pattern.compile("(\\d+)[.,]0");

  private record Pair(String a, String b) {}

  private record Change(double time, boolean up, int line) {}

  private final Source source;
  private final Map<Pair, List<Change>> changes = new LinkedHashMap<>();
  private double last;

  private ContactReader(Source source) {
    this.source = source;
  }

  static List<Contact> read(Source source) throws IOException {
    ContactReader reader = new ContactReader(source);
    boolean events = hasConnections(source);
    Rows rows = new Rows(source);
    for (List<String> row = rows.next(); !row.isEmpty(); row = rows.next()) {
      if (events) {
        reader.readEvent(row);
      } else {
        reader.readSlot(row);
      }
    }
    return reader.contacts();
  }

  /** Tells whether the first row that is not one of the ONE's other events is a connection. */
  private static boolean hasConnections(Source source) throws IOException {
    Rows rows = new Rows(source);
    List<String> row = rows.next();
    while (OTHER_EVENTS.contains(kindOf(row))) {
      row = rows.next();
    }
    return kindOf(row).equals("conn");
  }

  private static String kindOf(List<String> row) {
    return row.size() < 2 ? "" : row.get(1).toLowerCase(Locale.ROOT);
  }

  private void readSlot(List<String> row) throws IOException {
    if (row.size() < 3 || kindOf(row).equals("conn")) {
      throw source.error("expected a time and two node ids");
    }
    double end = source.seconds(row.get(0));
    List<Change> pair = changesOf(row.get(1), row.get(2));
    pair.add(new Change(end - SLOT, true, source.line()));
    pair.add(new Change(end, false, source.line()));
  }

  private void readEvent(List<String> row) throws IOException {
    double time = source.seconds(row.get(0));
    if (OTHER_EVENTS.contains(kindOf(row))) {
      return;
    }
    String state = row.size() < 5 ? "" : row.get(4).toLowerCase(Locale.ROOT);
    if (!kindOf(row).equals("conn") || !(state.equals("up") || state.equals("down"))) {
      throw source.error("expected a time, CONN, two node ids, and up or down");
    }
    last = Math.max(last, time);
    changesOf(row.get(2), row.get(3)).add(new Change(time, state.equals("up"), source.line()));
  }

  private List<Change> changesOf(String first, String second) throws IOException {
    String a = id(first);
    String b = id(second);
    if (a.equals(b)) {
      source.warn("left out a contact of " + Source.show(a) + " with itself");
      return new ArrayList<>();
    }
    Pair pair = a.compareTo(b) < 0 ? new Pair(a, b) : new Pair(b, a);
    return changes.computeIfAbsent(pair, unused -> new ArrayList<>());
  }

  private String id(String cell) throws IOException {
    if ((cell.indexOf('.') >= 0 || cell.indexOf(',') >= 0) && Source.isNumber(cell)) {
      Matcher whole = WHOLE.matcher(cell);
      if (whole.matches()) {
        return source.id(whole.group(1));
      }
      throw source.error(
          "expected a node id, not the fraction "
              + Source.show(cell)
              + "; is this a movement file?");
    }
    return source.id(cell);
  }

  private List<Contact> contacts() throws IOException {
    double zero =
        changes.values().stream()
            .flatMap(List::stream)
            .filter(Change::up)
            .mapToDouble(Change::time)
            .min()
            .orElseThrow(
                () -> source.error("no contacts: expected rows of \"t i j\" or \"t CONN a b up\""));
    List<Contact> contacts = new ArrayList<>();
    changes.forEach((pair, list) -> join(pair, list, zero, contacts));
    contacts.sort(
        Comparator.comparing(Contact::start).thenComparing(Contact::a).thenComparing(Contact::b));
    return contacts;
  }

  /** A pair is in contact while it has gone up more often than down. */
  private void join(Pair pair, List<Change> list, double zero, List<Contact> contacts) {
    list.sort(Comparator.comparingDouble(Change::time).thenComparing(change -> !change.up()));
    int open = 0;
    double start = 0;
    for (Change change : list) {
      if (change.up()) {
        start = open++ == 0 ? change.time() : start;
      } else if (open == 0) {
        source.at(change.line());
        source.warn("left out the end of a contact that never began");
      } else if (--open == 0) {
        contacts.add(contact(pair, start - zero, change.time() - zero));
      }
    }
    if (open > 0) {
      contacts.add(contact(pair, start - zero, last - zero));
    }
  }

  private static Contact contact(Pair pair, double start, double end) {
    return new Contact(pair.a(), pair.b(), Source.duration(start), Source.duration(end));
  }
}
