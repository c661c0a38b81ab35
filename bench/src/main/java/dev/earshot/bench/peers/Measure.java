package dev.earshot.bench.peers;

import dev.earshot.bench.Summary;

/** What a sample is a sample of. A delay that outlasted the study's timeout is infinite. */
enum Measure {
  REACH("Pairs that meet, %"),
  ARRIVAL("Arrival, s"),
  LEAVE("Clean leave, s"),
  KILL("Killed process, s"),
  SILENCE("Cut cable, s"),
  FALSE_DEPARTURES("False departures"),
  IDLE_BYTES("Idle B/s a node"),
  IDLE_CPU("Idle CPU, % of a core"),
  JOIN("Cold start, s"),
  JOIN_BYTES("Cold start, kB"),
  OUTAGE_DEPARTURES("Departures in the outage"),
  RECOVERY("Recovery, s"),
  RECOVERY_BYTES("Recovery, kB"),
  THREADS("Threads"),
  HEAP("Heap, MiB"),
  COLD_START("First start, s"),
  START("Warm start, s"),
  CLOSE("Close, s"),
  JARS("Jars"),
  JAR_SIZE("Their size, MB");

  final String title;

  Measure(String title) {
    this.title = title;
  }

  /** Idle costs are the mean of the nodes, so that a coordinator's share counts. */
  double average(Summary samples) {
    return this == IDLE_BYTES || this == IDLE_CPU ? samples.mean() : samples.median();
  }
}
