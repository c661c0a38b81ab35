package dev.earshot.sim;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Knows where stations are, and who is in radio range. Those that move do so every 100 ms. */
final class Terrain {
  private static final long STEP_NANOS = MILLISECONDS.toNanos(100);

  private static final class Spot {
    final Station station;
    Position position;
    long square;
    List<Station> inRange = List.of();
    long inRangeVersion = -1;

    Spot(Station station, Position position) {
      this.station = station;
      this.position = position;
    }
  }

  private final Timeline timeline;
  private final Map<Station, Spot> spots = new LinkedHashMap<>();
  private final Map<Spot, Movement> moving = new LinkedHashMap<>();

  /** Squares as wide as the range, so that all in range are in the nine around. */
  private final Map<Long, List<Spot>> grid = new HashMap<>();

  private double range;
  private long step;
  private long version;

  Terrain(Timeline timeline) {
    this.timeline = timeline;
  }

  void setRange(double range) {
    this.range = range;
    grid.clear();
    spots.values().forEach(this::enter);
    version++;
  }

  void place(Station station, Position position, @Nullable Movement movement) {
    Spot spot = spots.get(station);
    if (spot == null) {
      spot = new Spot(station, position);
      spots.put(station, spot);
      enter(spot);
      version++;
    }
    shift(spot, position);
    if (movement == null) {
      moving.remove(spot);
    } else {
      moving.put(spot, movement);
    }
  }

  void remove(Station station) {
    Spot spot = spots.remove(station);
    if (spot != null) {
      moving.remove(spot);
      leave(spot);
      version++;
    }
  }

  /** Returns the other stations within range now. */
  List<Station> inRangeOf(Station station) {
    Spot spot = spots.get(station);
    if (spot == null || range == 0) {
      return List.of();
    }
    if (timeline.now() / STEP_NANOS != step) {
      step = timeline.now() / STEP_NANOS;
      Duration time = Duration.ofNanos(timeline.now());
      moving.forEach((mover, movement) -> shift(mover, movement.at(time)));
    }
    if (spot.inRangeVersion != version) {
      spot.inRange = search(spot);
      spot.inRangeVersion = version;
    }
    return spot.inRange;
  }

  private List<Station> search(Spot centre) {
    List<Station> found = new ArrayList<>();
    for (int dx = -1; dx <= 1; dx++) {
      for (int dy = -1; dy <= 1; dy++) {
        for (Spot other : grid.getOrDefault(square(centre.position, dx, dy), List.of())) {
          if (other != centre && centre.position.distanceTo(other.position) <= range) {
            found.add(other.station);
          }
        }
      }
    }
    return found;
  }

  private void shift(Spot spot, Position position) {
    if (!position.equals(spot.position)) {
      spot.position = position;
      version++;
      if (range > 0 && square(position, 0, 0) != spot.square) {
        leave(spot);
        enter(spot);
      }
    }
  }

  private void leave(Spot spot) {
    grid.computeIfPresent(
        spot.square, (unused, all) -> all.remove(spot) && all.isEmpty() ? null : all);
  }

  private void enter(Spot spot) {
    if (range > 0) {
      spot.square = square(spot.position, 0, 0);
      grid.computeIfAbsent(spot.square, unused -> new ArrayList<>()).add(spot);
    }
  }

  private long square(Position position, int dx, int dy) {
    long column = (long) Math.floor(position.x() / range) + dx;
    long row = (long) Math.floor(position.y() / range) + dy;
    return column * 0x9e3779b1L + row;
  }
}
