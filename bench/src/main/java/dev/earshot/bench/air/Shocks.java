package dev.earshot.bench.air;

import dev.earshot.bench.Figure;
import java.time.Instant;
import java.util.List;

/** The cases in which something befalls a calm room. */
final class Shocks {
  /** Bytes count for this long after all nodes know, since the protocols may still be talking. */
  private static final int AFTERMATH_SECONDS = 5;

  private Shocks() {}

  /** A room starts, and later one node crashes. Its cost is what is sent on top of idle traffic. */
  static void crash(Trial trial) {
    double idle = Starts.room(trial, 30);
    Instant began = trial.sim.now();
    long before = trial.bytesSent();
    trial.crash(trial.anyId());
    trial.await("Crash shown", 30, trial::isWhole);
    trial.run(AFTERMATH_SECONDS);
    double beacons = idle * trial.ids().size() * trial.secondsSince(began);
    trial.record(
        Figure.atMost("Crash, kB above idle", 50), (trial.bytesSent() - before - beacons) / 1e3);
  }

  /** Every datagram is lost for 8 s. Times count from the end of that. */
  static void outage(Trial trial) {
    trial.startRoom();
    trial.calmThenShareChannel();
    trial.run(10);
    trial.sim.radio(Trial.RANGE_METRES, 1);
    trial.run(8);
    trial.sim.radio(Trial.RANGE_METRES, 0);
    // The nodes may be whole at first, and give each other up only later.
    Instant ended = trial.sim.now();
    double lastWrong = 0;
    while (trial.secondsSince(ended) < 20) {
      boolean whole = trial.isWhole();
      trial.run(0.1);
      lastWrong = whole ? lastWrong : trial.secondsSince(ended);
    }
    double late = trial.secondsUntil(trial::isWhole, 60);
    trial.record(Figure.atMost("Whole after, s", 20), lastWrong + late);
    trial.expectIdle();
  }

  static void halfClose(Trial trial) {
    trial.startRoom();
    trial.calmThenShareChannel();
    long before = trial.bytesSent();
    List<String> ids = trial.ids();
    ids.subList(ids.size() / 2, ids.size()).forEach(trial::close);
    trial.await("Shown", 2, trial::isWhole);
    trial.run(AFTERMATH_SECONDS);
    trial.record(Figure.atMost("kB in all", 100), (trial.bytesSent() - before) / 1e3);
    trial.expectIdle();
  }
}
