package dev.earshot.toolkit.wire;

import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.Comparator;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;

/**
 * A set of numbers from 0 up, kept as ranges: the fragments that a repair asks for. A range
 * includes its start and excludes its end.
 *
 * <pre>
 * to the end of the frame: distance from the last range's end, a varint | length, a varint
 * </pre>
 */
public final class Ranges {
  /** Takes one range after the other, lowest first. */
  @FunctionalInterface
  public interface Visitor {
    void visit(long start, long end);
  }

  private final TreeMap<Long, Long> endByStart = new TreeMap<>();

  /** Reads the rest of the frame. */
  public static Ranges read(ByteBuffer in) {
    Ranges ranges = new Ranges();
    long end = 0;
    while (in.hasRemaining()) {
      long start = end + Wire.getVarlong(in);
      end = start + Wire.getVarlong(in);
      Wire.require(start >= 0 && end > start, "bad range");
      ranges.add(start, end);
    }
    return ranges;
  }

  /** Writes the lowest ranges, as the last field of a frame of at most that many bytes. */
  public FrameWriter write(FrameWriter out, int maxBytes) {
    long end = 0;
    for (Map.Entry<Long, Long> range : endByStart.entrySet()) {
      long distance = range.getKey() - end;
      long length = range.getValue() - range.getKey();
      if (Wire.varintSize(distance) + Wire.varintSize(length) > maxBytes - out.size()) {
        break;
      }
      out.varint(distance).varint(length);
      end = range.getValue();
    }
    return out;
  }

  /** Adds a range, which may be empty, above all numbers in the set. */
  public void add(long start, long end) {
    if (start >= end) {
      return;
    }
    Map.Entry<Long, Long> last = endByStart.lastEntry();
    if (last != null && start < last.getValue()) {
      throw new IllegalArgumentException(start + " is not above " + this);
    }
    endByStart.put(last != null && last.getValue() == start ? last.getKey() : start, end);
  }

  /** Returns the number of ranges. */
  public int count() {
    return endByStart.size();
  }

  /** Removes all but that many of the highest ranges. */
  public void keepHighest(int count) {
    while (endByStart.size() > count) {
      endByStart.pollFirstEntry();
    }
  }

  public boolean contains(long number) {
    Map.Entry<Long, Long> range = endByStart.floorEntry(number);
    return range != null && number < range.getValue();
  }

  /** Removes a number, and tells whether it was in the set. */
  public boolean remove(long number) {
    Map.Entry<Long, Long> range = endByStart.floorEntry(number);
    if (range == null || number >= range.getValue()) {
      return false;
    }
    if (range.getKey() < number) {
      endByStart.put(range.getKey(), number);
    } else {
      endByStart.remove(number);
    }
    if (number + 1 < range.getValue()) {
      endByStart.put(number + 1, range.getValue());
    }
    return true;
  }

  /** Removes a number and all below it. */
  public void removeUpTo(long number) {
    remove(number);
    endByStart.headMap(number).clear();
  }

  /**
   * Moves the numbers from start to end that this set holds into another, which must hold none of
   * them. Tells whether there were any.
   */
  public boolean moveTo(Ranges other, long start, long end) {
    if (start >= end) {
      return false;
    }
    splitAt(start);
    splitAt(end);
    Map<Long, Long> moved = endByStart.subMap(start, end);
    boolean any = !moved.isEmpty();
    moved.forEach(other::join);
    moved.clear();
    return any;
  }

  /** Returns the start of the range that holds the number, or -1 if none does. */
  public long startOf(long number) {
    return contains(number) ? endByStart.floorKey(number) : -1;
  }

  /** Removes all but that many of the longest ranges. */
  public void keepLongest(int count) {
    while (endByStart.size() > count) {
      Comparator<Map.Entry<Long, Long>> byLength =
          Comparator.comparingLong(range -> range.getValue() - range.getKey());
      endByStart.remove(Collections.min(endByStart.entrySet(), byLength).getKey());
    }
  }

  private void splitAt(long number) {
    Map.Entry<Long, Long> range = endByStart.lowerEntry(number);
    if (range != null && number < range.getValue()) {
      endByStart.put(range.getKey(), number);
      endByStart.put(number, range.getValue());
    }
  }

  private void join(long start, long end) {
    Map.Entry<Long, Long> before = endByStart.lowerEntry(start);
    Long endOfNext = endByStart.remove(end);
    endByStart.put(
        before != null && before.getValue() == start ? before.getKey() : start,
        endOfNext != null ? endOfNext : end);
  }

  /** Tells whether the set holds that number or a lower one. */
  public boolean hasAnyUpTo(long number) {
    return endByStart.floorKey(number) != null;
  }

  public boolean isEmpty() {
    return endByStart.isEmpty();
  }

  public void forEach(Visitor visitor) {
    endByStart.forEach(visitor::visit);
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(" ");
    forEach((start, end) -> text.add(end - start == 1 ? "" + start : start + "-" + (end - 1)));
    return text.toString();
  }
}
