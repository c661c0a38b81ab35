package dev.earshot.bench.peers;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;

/** What each node has said of the others. Safe from any thread. */
final class PresenceLog {
  private record Pair(int observer, String name) {}

  /** The times of each pair's changes. They alternate, and the first is an arrival. */
  private final Map<Pair, List<Long>> changes = new HashMap<>();

  synchronized void note(int observer, String name, boolean present, long time) {
    if (present != sees(observer, name)) {
      changes.computeIfAbsent(new Pair(observer, name), unused -> new ArrayList<>()).add(time);
    }
  }

  synchronized boolean sees(int observer, String name) {
    return changesOf(observer, name).size() % 2 == 1;
  }

  /** Returns when the last of the first so many nodes first saw the name, if all have. */
  synchronized OptionalLong arrival(int observers, String name) {
    long latest = Long.MIN_VALUE;
    for (int observer = 0; observer < observers; observer++) {
      List<Long> times = changesOf(observer, name);
      if (times.isEmpty()) {
        return OptionalLong.empty();
      }
      latest = Math.max(latest, times.get(0));
    }
    return OptionalLong.of(latest);
  }

  /** Returns when the last of the first so many nodes lost the name, if none of them has it. */
  synchronized OptionalLong departure(int observers, String name) {
    long latest = Long.MIN_VALUE;
    for (int observer = 0; observer < observers; observer++) {
      List<Long> times = changesOf(observer, name);
      if (times.size() % 2 == 1) {
        return OptionalLong.empty();
      }
      latest = times.isEmpty() ? latest : Math.max(latest, times.get(times.size() - 1));
    }
    return OptionalLong.of(latest);
  }

  /** Returns since when every node has had each of the others, if all have. */
  synchronized OptionalLong whole(List<String> names) {
    long latest = Long.MIN_VALUE;
    for (int observer = 0; observer < names.size(); observer++) {
      for (String name : names) {
        List<Long> times = changesOf(observer, name);
        if (name.equals(names.get(observer))) {
          continue;
        }
        if (times.size() % 2 == 0) {
          return OptionalLong.empty();
        }
        latest = Math.max(latest, times.get(times.size() - 1));
      }
    }
    return OptionalLong.of(latest);
  }

  /** Counts the departures in that time, but none that was taken back within the grace. */
  synchronized int departures(int observer, String name, long since, long until, Duration grace) {
    List<Long> times = changesOf(observer, name);
    int count = 0;
    for (int i = 1; i < times.size(); i += 2) {
      boolean lasted = i + 1 == times.size() || times.get(i + 1) - times.get(i) >= grace.toNanos();
      count += lasted && times.get(i) >= since && times.get(i) < until ? 1 : 0;
    }
    return count;
  }

  private List<Long> changesOf(int observer, String name) {
    return changes.getOrDefault(new Pair(observer, name), List.of());
  }
}
