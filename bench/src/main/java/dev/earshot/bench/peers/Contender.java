package dev.earshot.bench.peers;

import java.time.Duration;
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
  SERF("Serf", "serf"),
  ZENOH("Zenoh", "zenoh"),
  BABELD("babeld", "babeld"),
  BABELD_TUNED("babeld, tuned", "babeld", "-H", "1.5", "-C", "default update-interval 16"),
  BABELD_RADIO("babeld -w", "babeld", "-w");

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

  /** babeld changes a next hop by deleting the route and adding another, which is no departure. */
  Duration grace() {
    return system.equals("babeld") ? Duration.ofSeconds(1) : Duration.ZERO;
  }

  boolean isPeer() {
    return this != EARSHOT && this != SIMULATED;
  }

  boolean isTuned() {
    return name().endsWith("_TUNED");
  }

  boolean isJvm() {
    return !List.of("sim", "serf", "zenoh", "babeld").contains(system);
  }

  /** Tells whether it reaches nodes that it cannot hear. */
  boolean relays() {
    return !isPeer() || system.equals("babeld");
  }
}
