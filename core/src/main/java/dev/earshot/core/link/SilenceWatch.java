package dev.earshot.core.link;

import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.toolkit.time.Alarm;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Finds the neighbours that have missed too many beacons. Sleep, on either side, does not count.
 */
final class SilenceWatch {
  private final ProtocolThread loop;
  private final LinkTiming timing;
  private final Supplier<List<Neighbor>> neighbors;
  private final Consumer<Neighbor> onSilent;
  private final LocalHealth health;
  private final Alarm sweep;
  private boolean isPaused;

  SilenceWatch(
      ProtocolThread loop,
      LinkTiming timing,
      Supplier<List<Neighbor>> neighbors,
      Consumer<Neighbor> onSilent) {
    this.loop = loop;
    this.timing = timing;
    this.neighbors = neighbors;
    this.onSilent = onSilent;
    health = new LocalHealth(timing.intervalNanos(), loop.nanos());
    sweep = new Alarm(loop, this::sweep);
  }

  /** Takes a neighbour whose silence may be up sooner than was known. */
  void watch(Neighbor neighbor) {
    sweep.within(neighbor.silenceNanos());
  }

  void onBeaconTimer(long lateNanos) {
    health.onBeaconTimer(lateNanos);
  }

  void setPaused(boolean isPaused) {
    this.isPaused = isPaused;
    sweep.within(0);
  }

  private void sweep() {
    if (isPaused) {
      return;
    }
    long now = loop.nanos();
    List<Neighbor> all = neighbors.get().stream().filter(each -> !each.isAsleep()).toList();
    long extra = extraSilenceNanos(all, now);
    for (Neighbor neighbor : all) {
      long limit = neighbor.silenceNanos();
      long left = neighbor.silentSince() + (neighbor.link() == null ? 2 * limit : limit) - now;
      if (left > 0) {
        sweep.within(Math.min(left, limit));
      } else if (neighbor.link() == null) {
        onSilent.accept(neighbor);
      } else if (left + extra > 0) {
        sweep.within(Math.min(left + extra, timing.intervalNanos() / 4));
      } else {
        onSilent.accept(neighbor);
        sweep.within(limit);
      }
    }
  }

  private long extraSilenceNanos(List<Neighbor> all, long now) {
    int links = 0;
    int silent = 0;
    for (Neighbor neighbor : all) {
      if (neighbor.link() != null) {
        links++;
        silent += now - neighbor.silentSince() > neighbor.silenceNanos() * 11 / 21 ? 1 : 0;
      }
    }
    health.onSilence(silent, links, now);
    return health.extraSilenceNanos(now);
  }
}
