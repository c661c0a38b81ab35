package dev.earshot.phase;

import dev.earshot.spi.Hashes;
import dev.earshot.spi.PresenceProtocol.View;
import dev.earshot.toolkit.filter.CellBatch;
import dev.earshot.toolkit.filter.CellFrames;
import dev.earshot.toolkit.filter.FilterShape;
import dev.earshot.toolkit.filter.SparseFilter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;

/**
 * What a node knows of each cell in quiet phases.
 *
 * <p>Within a phase a cell has a version that only rises, so cell versions merge in any order. An
 * even version says that the cell's node is there. An odd one is a suspicion that it was lost,
 * which the node refutes with the next version if it can. The digest covers the versions alone.
 *
 * <p>Whether a cell is shown to the app is local. A suspected cell stays until its owner has had
 * time to refute it, unless the suspicion is a goodbye. A cell of an earlier phase is held until
 * the present one has filled.
 *
 * <p>On the wire a cell's value is twice its version, plus 1 for a fresh goodbye.
 */
final class CellVersions {
  static final int MAX_VERSION = 0x7f;
  static final int MAX_VALUE = 0xff;

  private static final int IN_PHASE = 0x80;
  private static final int SHOWN = 0x100;
  private static final int GOODBYE = 0x200;
  private static final int MISSED_PHASE = 0x400;
  private static final int MAX_MISSED_PHASES = 2;

  private final SparseFilter filter;
  private final IntConsumer onChange;

  /** The ticks left for each fresh suspicion. */
  private final Map<Integer, Integer> suspicions = new LinkedHashMap<>();

  private int digest;
  private int shown;
  private int held;
  private int suspected;
  private int highestVersion;

  /** Takes the listener that is told each cell whose version rises. It must not call back. */
  CellVersions(FilterShape shape, IntConsumer onChange) {
    this.filter = new SparseFilter(shape);
    this.onChange = onChange;
  }

  static boolean isSuspected(int version) {
    return version > 0 && version % 2 == 1;
  }

  static int value(int version, boolean goodbye) {
    return version << 1 | (goodbye ? 1 : 0);
  }

  FilterShape shape() {
    return filter.shape();
  }

  int digest() {
    return digest;
  }

  int size() {
    return filter.size();
  }

  /** Returns how many cells are shown only on the strength of an earlier phase. */
  int held() {
    return held;
  }

  /** Returns how many cells have a suspicion as their version. */
  int suspected() {
    return suspected;
  }

  int highestVersion() {
    return highestVersion;
  }

  boolean hasFreshSuspicions() {
    return !suspicions.isEmpty();
  }

  /** Returns the cell's version in this phase, or -1. */
  int versionOf(int cell) {
    return version(filter.stateOf(cell));
  }

  /**
   * Keeps the higher version of each cell, and returns false if the filter was too full for some.
   *
   * @param ticks how long new suspicions leave their cells shown
   * @param onOutdated is told each cell that the batch says is there, though it was suspected since
   */
  boolean merge(CellBatch batch, IntSupplier ticks, IntConsumer onOutdated) {
    return filter.merge(
        batch,
        (cell, state, value) -> {
          int known = version(state);
          if (value >> 1 > known) {
            return raise(cell, state, value, ticks);
          }
          if (value >> 1 < known && isSuspected(known)) {
            onOutdated.accept(cell);
          }
          return state;
        });
  }

  private int raise(int cell, int state, int value, IntSupplier ticks) {
    int version = value >> 1;
    highestVersion = Math.max(highestVersion, version);
    int next = IN_PHASE | version;
    if (!isSuspected(version)) {
      next |= SHOWN;
      if (!suspicions.isEmpty()) {
        suspicions.remove(cell);
      }
    } else if ((value & 1) != 0 || (state & SHOWN) != 0) {
      next |= (value & 1) != 0 ? GOODBYE : SHOWN;
      suspicions.put(cell, ticks.getAsInt());
    }
    onChange.accept(cell);
    return account(cell, state, next);
  }

  /** Counts fresh suspicions down, and tells whether a cell is no longer shown. */
  boolean tick() {
    int before = shown;
    suspicions.replaceAll((cell, ticks) -> ticks - 1);
    int[] over =
        suspicions.entrySet().stream()
            .filter(suspicion -> suspicion.getValue() <= 0)
            .mapToInt(Map.Entry::getKey)
            .sorted()
            .toArray();
    filter.merge(
        CellFrames.zeros(over),
        (cell, state, unused) -> {
          suspicions.remove(cell);
          return account(cell, state, state & ~(SHOWN | GOODBYE));
        });
    return shown != before;
  }

  /**
   * Forgets all versions and holds what is shown. Fresh suspicions carry over.
   *
   * @param lastWasFull whether the ending phase ran long enough to count against the cells that it
   *     lacked; without that, a run of phases could hold a departed node for ever
   */
  void beginPhase(boolean lastWasFull) {
    highestVersion = 0;
    filter.update(
        (cell, state, unused) -> {
          if (isSuspected(version(state)) && suspicions.containsKey(cell)) {
            onChange.accept(cell);
            return account(cell, state, (state & ~MAX_VERSION) | 1);
          }
          int missed = state / MISSED_PHASE + (isHeld(state) && lastWasFull ? 1 : 0);
          boolean keep = (state & SHOWN) != 0 && missed <= MAX_MISSED_PHASES;
          return account(cell, state, keep ? SHOWN | missed * MISSED_PHASE : 0);
        });
  }

  /** Drops the cells that this phase did not bring back. */
  void release() {
    filter.update((cell, state, unused) -> isHeld(state) ? account(cell, state, 0) : state);
  }

  /** Returns those of the sorted cells that are in this phase, for the wire. */
  CellBatch select(int[] cells) {
    return filter.select(cells, CellVersions::wireValue);
  }

  /** Returns all cells of this phase, for the wire. */
  CellBatch selectAll() {
    return filter.select(CellVersions::wireValue);
  }

  /** Returns a salted digest of each of that many equal ranges of cells. */
  char[] sketch(int ranges, int salt) {
    char[] sketch = new char[ranges];
    for (int i = 0; i < filter.size(); i++) {
      int version = version(filter.stateAt(i));
      if (version >= 0) {
        sketch[rangeOf(filter.cellAt(i), ranges)] ^= (char) hash(filter.cellAt(i), version, salt);
      }
    }
    return sketch;
  }

  /** Tells the consumer every cell in a range where the sketch differs from this cell table's. */
  void differing(char[] theirs, int salt, IntConsumer consumer) {
    char[] ours = sketch(theirs.length, salt);
    for (int i = 0; i < filter.size(); i++) {
      int range = rangeOf(filter.cellAt(i), theirs.length);
      if (ours[range] != theirs[range]) {
        consumer.accept(filter.cellAt(i));
      }
    }
  }

  View view() {
    return new ShownView(filter.snapshot(), filter.shape().falsePositiveChance(shown));
  }

  private int rangeOf(int cell, int ranges) {
    return (int) ((long) cell * ranges / filter.shape().cells());
  }

  /** Brings the digest and the counts in step with a change of state, and returns the new state. */
  private int account(int cell, int before, int after) {
    count(cell, before, -1);
    count(cell, after, 1);
    return after;
  }

  private void count(int cell, int state, int sign) {
    if (version(state) >= 0) {
      digest ^= hash(cell, version(state), 0);
    }
    shown += (state & SHOWN) != 0 ? sign : 0;
    held += isHeld(state) ? sign : 0;
    suspected += isSuspected(version(state)) ? sign : 0;
  }

  private static int wireValue(int state) {
    return version(state) < 0 ? -1 : value(version(state), (state & GOODBYE) != 0);
  }

  private static int version(int state) {
    return (state & IN_PHASE) == 0 ? -1 : state & MAX_VERSION;
  }

  private static boolean isHeld(int state) {
    return (state & (IN_PHASE | SHOWN)) == SHOWN;
  }

  private static int hash(int cell, int version, int salt) {
    return (int) Hashes.mix((long) (salt + 1) << 40 | (long) cell << 8 | version);
  }

  private record ShownView(SparseFilter filter, double falsePositiveChance) implements View {
    @Override
    public boolean contains(long token) {
      return filter.all(token, SHOWN);
    }

    @Override
    public boolean isFading(long token) {
      return filter.max(token, state -> isSuspected(version(state)) ? 1 : 0) > 0;
    }
  }
}
