package dev.earshot.bench.peers;

/** What a sample is a sample of. A delay that outlasted the study's timeout is infinite. */
enum Measure {
  REACH("Pairs that meet, %"),
  ARRIVAL("Arrival, s"),
  LEAVE("Clean leave, s"),
  SILENCE("Silent departure, s"),
  FALSE_DEPARTURES("False departures"),
  IDLE_BYTES("Idle B/s a node"),
  IDLE_CPU("Idle CPU, % of a core"),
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
}
