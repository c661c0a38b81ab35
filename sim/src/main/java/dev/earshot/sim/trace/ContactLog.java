package dev.earshot.sim.trace;

import dev.earshot.sim.model.ContactInterval;
import dev.earshot.sim.text.InputFile;
import dev.earshot.sim.time.Durations;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Joins a trace's rows into contacts. Rows are kept in arrays and grouped by counting, so that the
 * time grows with their number alone while they come in the order of time.
 */
final class ContactLog {
  private final InputFile input;
  private final Map<String, Integer> numbers = new HashMap<>();
  private final List<String> ids = new ArrayList<>();
  private int size;
  private int[] firsts = new int[16];
  private int[] seconds = new int[16];
  private double[] times = new double[16];

  /** The line of each row, negative where a contact goes down. */
  private int[] lines = new int[16];

  /** For a row that begins a contact, the time of its end. NaN for the others. */
  private double[] ends = {};

  ContactLog(InputFile input) {
    this.input = input;
  }

  /** Adds a row on the current line. */
  void add(String a, String b, double time, boolean up) {
    if (size == times.length) {
      firsts = Arrays.copyOf(firsts, 2 * size);
      seconds = Arrays.copyOf(seconds, 2 * size);
      times = Arrays.copyOf(times, 2 * size);
      lines = Arrays.copyOf(lines, 2 * size);
    }
    boolean inOrder = a.compareTo(b) <= 0;
    firsts[size] = numberOf(inOrder ? a : b);
    seconds[size] = numberOf(inOrder ? b : a);
    times[size] = time;
    lines[size++] = up ? input.line() : -input.line();
  }

  private int numberOf(String id) {
    int number = numbers.computeIfAbsent(id, unused -> ids.size());
    if (number == ids.size()) {
      ids.add(id);
    }
    return number;
  }

  /** Returns the distinct times, in order. */
  double[] times() {
    int[] rows = byTime();
    return IntStream.range(0, size)
        .filter(i -> i == 0 || times[rows[i]] != times[rows[i - 1]])
        .mapToDouble(i -> times[rows[i]])
        .toArray();
  }

  /** Takes each row for a contact of that length, which ends at its time. */
  List<ContactInterval> joinSlots(double length) {
    return join(length, (rows, from, to) -> joinSlots(rows, from, to, length));
  }

  /** Takes each row for a contact's start or end. One that never ends lasts until that time. */
  List<ContactInterval> joinEvents(double last) {
    return join(0, (rows, from, to) -> joinEvents(rows, from, to, last));
  }

  /** Sets the ends for one pair, whose rows are those in the range, in the order of time. */
  private interface PairJoiner {
    void join(int[] rows, int from, int to);
  }

  private List<ContactInterval> join(double lead, PairJoiner joiner) {
    ends = new double[size];
    Arrays.fill(ends, Double.NaN);
    int[] byTime = byTime();
    int[] rows = stablyBy(firsts, stablyBy(seconds, byTime));
    int from = 0;
    for (int to = 1; to <= size; to++) {
      if (to == size
          || firsts[rows[to]] != firsts[rows[from]]
          || seconds[rows[to]] != seconds[rows[from]]) {
        joiner.join(rows, from, to);
        from = to;
      }
    }
    List<ContactInterval> contacts = new ArrayList<>();
    double zero = Double.NaN;
    for (int row : byTime) {
      if (!Double.isNaN(ends[row])) {
        zero = contacts.isEmpty() ? times[row] - lead : zero;
        contacts.add(
            new ContactInterval(
                ids.get(firsts[row]),
                ids.get(seconds[row]),
                Durations.ofSeconds(times[row] - lead - zero),
                Durations.ofSeconds(ends[row] - zero)));
      }
    }
    contacts.sort(
        Comparator.comparing(ContactInterval::start)
            .thenComparing(ContactInterval::a)
            .thenComparing(ContactInterval::b));
    return contacts;
  }

  private int[] byTime() {
    IntStream rows = IntStream.range(0, size);
    if (IntStream.range(1, size).allMatch(row -> times[row - 1] <= times[row])) {
      return rows.toArray();
    }
    return rows.boxed()
        .sorted(Comparator.comparingDouble(row -> times[row]))
        .mapToInt(row -> row)
        .toArray();
  }

  private int[] stablyBy(int[] nodes, int[] rows) {
    int[] next = new int[ids.size() + 1];
    for (int row : rows) {
      next[nodes[row] + 1]++;
    }
    for (int node = 1; node < next.length; node++) {
      next[node] += next[node - 1];
    }
    int[] sorted = new int[size];
    for (int row : rows) {
      sorted[next[nodes[row]]++] = row;
    }
    return sorted;
  }

  private void joinSlots(int[] rows, int from, int to, double length) {
    int start = rows[from];
    for (int i = from; i < to; i++) {
      start = times[rows[i]] - length > ends[start] ? rows[i] : start;
      ends[start] = times[rows[i]];
    }
  }

  /**
   * A pair that goes down as often as up may have contacts that overlap, and is in contact while
   * more have begun than ended. For any other pair an up may only repeat the last, so a down ends
   * the contact, and a further down extends it if an up is left to match.
   */
  private void joinEvents(int[] rows, int from, int to, double last) {
    long ups = IntStream.range(from, to).filter(i -> lines[rows[i]] > 0).count();
    boolean isBalanced = 2 * ups == to - from;
    int start = -1;
    int unmatched = 0;
    boolean isOpen = false;
    for (int i = from; i < to; i++) {
      int row = rows[i];
      if (isBalanced && unmatched == 0 && lines[row] < 0 && isUpAtOnce(rows, i, to)) {
        rows[i] = rows[i + 1];
        rows[i + 1] = row;
        row = rows[i];
      }
      if (lines[row] > 0) {
        if (!isOpen && (start < 0 || times[row] > ends[start])) {
          start = row;
          unmatched = 0;
        }
        unmatched++;
        isOpen = true;
      } else if (unmatched == 0) {
        input.setLine(-lines[row]);
        input.warn("left out the end of a contact that never began");
      } else {
        ends[start] = times[row];
        isOpen = --unmatched > 0 && isBalanced;
      }
    }
    if (isOpen) {
      ends[start] = last;
    }
  }

  /** Rows may come in any order, so a contact without length may have its end listed first. */
  private boolean isUpAtOnce(int[] rows, int i, int to) {
    return i + 1 < to && lines[rows[i + 1]] > 0 && times[rows[i + 1]] == times[rows[i]];
  }
}
