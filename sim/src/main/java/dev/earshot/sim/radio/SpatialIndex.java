package dev.earshot.sim.radio;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.sim.mobility.Point;
import dev.earshot.sim.time.EventQueue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Knows where stations are, and who is in radio range. Those that move do so every 100 ms. */
final class SpatialIndex {
  private static final long STEP_NANOS = MILLISECONDS.toNanos(100);

  private static final class Entry {
    final Station station;
    Point position;
    long cell;
    List<Station> inRange = List.of();
    long inRangeVersion = -1;

    Entry(Station station, Point position) {
      this.station = station;
      this.position = position;
    }
  }

  private final EventQueue events;
  private final Map<Station, Entry> entries = new LinkedHashMap<>();
  private final Map<Entry, Function<Duration, Point>> moving = new LinkedHashMap<>();

  /** Cells are as wide as the range, so a search covers only three by three of them. */
  private final Map<Long, List<Entry>> grid = new HashMap<>();

  private double rangeMetres;
  private long step;
  private long version;

  SpatialIndex(EventQueue events) {
    this.events = events;
  }

  void setRange(double rangeMetres) {
    this.rangeMetres = rangeMetres;
    grid.clear();
    entries.values().forEach(this::addToGrid);
    version++;
  }

  void place(Station station, Point position, @Nullable Function<Duration, Point> movement) {
    Entry entry = entries.get(station);
    if (entry == null) {
      entry = new Entry(station, position);
      entries.put(station, entry);
      addToGrid(entry);
      version++;
    }
    moveTo(entry, position);
    if (movement == null) {
      moving.remove(entry);
    } else {
      moving.put(entry, movement);
    }
  }

  void remove(Station station) {
    Entry entry = entries.remove(station);
    if (entry != null) {
      moving.remove(entry);
      removeFromGrid(entry);
      version++;
    }
  }

  /** Returns the other stations within range now. */
  List<Station> inRangeOf(Station station) {
    Entry entry = entries.get(station);
    if (entry == null || rangeMetres == 0) {
      return List.of();
    }
    if (events.nowNanos() / STEP_NANOS != step) {
      step = events.nowNanos() / STEP_NANOS;
      Duration time = Duration.ofNanos(events.nowNanos());
      moving.forEach((mover, movement) -> moveTo(mover, movement.apply(time)));
    }
    if (entry.inRangeVersion != version) {
      entry.inRange = search(entry);
      entry.inRangeVersion = version;
    }
    return entry.inRange;
  }

  private List<Station> search(Entry centre) {
    List<Station> found = new ArrayList<>();
    for (int dx = -1; dx <= 1; dx++) {
      for (int dy = -1; dy <= 1; dy++) {
        for (Entry other : grid.getOrDefault(cellOf(centre.position, dx, dy), List.of())) {
          if (other != centre && centre.position.distanceTo(other.position) <= rangeMetres) {
            found.add(other.station);
          }
        }
      }
    }
    return found;
  }

  private void moveTo(Entry entry, Point position) {
    if (!position.equals(entry.position)) {
      entry.position = position;
      version++;
      if (rangeMetres > 0 && cellOf(position, 0, 0) != entry.cell) {
        removeFromGrid(entry);
        addToGrid(entry);
      }
    }
  }

  private void removeFromGrid(Entry entry) {
    grid.computeIfPresent(
        entry.cell, (unused, all) -> all.remove(entry) && all.isEmpty() ? null : all);
  }

  private void addToGrid(Entry entry) {
    if (rangeMetres > 0) {
      entry.cell = cellOf(entry.position, 0, 0);
      grid.computeIfAbsent(entry.cell, unused -> new ArrayList<>()).add(entry);
    }
  }

  private long cellOf(Point position, int dx, int dy) {
    long column = (long) Math.floor(position.x() / rangeMetres) + dx;
    long row = (long) Math.floor(position.y() / rangeMetres) + dy;
    return column * 0x9e3779b1L + row;
  }
}
