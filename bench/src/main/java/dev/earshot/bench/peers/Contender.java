package dev.earshot.bench.peers;

import java.util.List;

/** A system with its settings. The tuned ones detect a silent departure about when Earshot does. */
enum Contender {
  EARSHOT("Earshot", "earshot"),
  SIMULATED("Earshot, simulated", "sim"),
  JGROUPS("JGroups", "jgroups"),
  JGROUPS_TUNED(
      "JGroups, tuned",
      "jgroups",
      "-DFD_ALL3.timeout=4500",
      "-DFD_ALL3.interval=2250",
      "-DVERIFY_SUSPECT2.timeout=500"),
  SCALECUBE("scalecube", "scalecube"),
  SCALECUBE_TUNED("scalecube, tuned", "scalecube", "-DsuspicionMult=1"),
  JMDNS("JmDNS", "jmdns"),
  JMDNS_TUNED("JmDNS, tuned", "jmdns", "-Dnet.dns.ttl=4"),
  BABELD("babeld", "babeld"),
  BABELD_TUNED("babeld, tuned", "babeld", "-H", "1.5", "-C", "default update-interval 16"),
  BABELD_RADIO("babeld -w", "babeld", "-w"),
  BABELD_RADIO_TUNED(
      "babeld -w, tuned", "babeld", "-w", "-h", "0.5", "-C", "default update-interval 16");

  final String title;

  /** For a library, also the name of its module in bench/peers. */
  final String system;

  @SuppressWarnings("ImmutableEnumChecker")
  private final List<String> options;

  Contender(String title, String system, String... options) {
    this.title = title;
    this.system = system;
    this.options = List.of(options);
  }

  /** Returns the options of the JVM or of the daemon. */
  List<String> options() {
    return options;
  }

  boolean isPeer() {
    return this != EARSHOT && this != SIMULATED;
  }

  boolean isTuned() {
    return name().endsWith("_TUNED");
  }

  boolean isJvm() {
    return this != SIMULATED && !system.equals("babeld");
  }
}
