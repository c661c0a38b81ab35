package dev.earshot.cli.doctor;

import static java.util.stream.Collectors.joining;

import dev.earshot.Diagnostics.InterfaceState;
import dev.earshot.NodeId;
import dev.earshot.cli.doctor.Evidence.Neighbor;
import dev.earshot.cli.doctor.Evidence.Unicast;
import dev.earshot.cli.doctor.Evidence.UnicastAttempt;
import dev.earshot.spi.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Draws the findings from the evidence, and no more than follows from it. */
final class Diagnosis {
  private static final double LOSSY_THRESHOLD = 0.25;
  private static final int MAX_NAMED = 5;

  /** A node sends at least so many beacons while the doctor listens. */
  private static final int BEACONS_HEARD = 2;

  private static final String UNICAST_WARNING = "Unicast to the neighbour";

  private final Evidence evidence;
  private final List<Finding> findings = new ArrayList<>();

  /** No node has a two-way link with this one. */
  private final boolean alone;

  /** No node on another host has a two-way link with this one. */
  private final boolean noRemoteLink;

  /** The settings keep the node on its host, so having no remote link is intended. */
  private final boolean loopbackOnly;

  private Diagnosis(Evidence evidence) {
    this.evidence = evidence;
    alone = neighbors(Neighbor::twoWay).isEmpty();
    noRemoteLink = neighbors(n -> n.twoWay() && !n.onThisHost()).isEmpty();
    loopbackOnly = evidence.setting("udp.interfaces").matches("lo0?|127\\.[\\d./]+");
  }

  /** The wanted id is one that the user means to run under, and that should be free. */
  static List<Finding> of(Evidence evidence, String network, @Nullable NodeId wantedId) {
    Diagnosis diagnosis = new Diagnosis(evidence);
    diagnosis.interfaces();
    diagnosis.ownFirewall();
    diagnosis.ignoredSenders(Text.quote(network));
    diagnosis.hosts();
    diagnosis.reversePathFilter();
    diagnosis.silence();
    diagnosis.channel();
    diagnosis.links();
    diagnosis.ids(wantedId);
    diagnosis.warnings();
    return diagnosis.findings;
  }

  private void interfaces() {
    List<InterfaceState> outward =
        evidence.node().interfaces().stream().filter(nic -> !isLoopback(nic)).toList();
    boolean heard = !evidence.neighbors().isEmpty() || !evidence.node().ignoredSenders().isEmpty();
    if (loopbackOnly || !noRemoteLink || outward.stream().anyMatch(InterfaceState::isUsed)) {
      return;
    }
    if (outward.isEmpty()) {
      findings.add(Symptom.ONLY_LOOPBACK.with().faultIf(!heard));
    } else if (evidence.setting("udp.peers").isEmpty()) {
      String reasons = list(outward, nic -> nic.name() + ": " + nic.reason());
      findings.add(Symptom.NO_MULTICAST_INTERFACE.with(reasons).faultIf(!heard));
    }
  }

  private void ownFirewall() {
    if (!evidence.interfacesWithoutLoopback().isEmpty()) {
      long refused =
          evidence.node().counters().getOrDefault("earshot.udp.errors{operation=send}", 0L);
      Symptom symptom = refused > 0 ? Symptom.OWN_OUTPUT_REFUSED : Symptom.OWN_INPUT_DROPPED;
      findings.add(
          symptom
              .with(list(evidence.interfacesWithoutLoopback(), name -> name), evidence.port())
              .faultIf(noRemoteLink));
    }
  }

  private void ignoredSenders(String network) {
    Map<Symptom, List<HostPort>> senders = new TreeMap<>();
    evidence
        .node()
        .ignoredSenders()
        .forEach(
            (address, cause) ->
                senders
                    .computeIfAbsent(symptomOf(cause), s -> new ArrayList<>())
                    .add(HostPort.of(address)));
    senders.forEach(
        (symptom, at) -> {
          // Networks may share a LAN. Another name is a fault only where it explains who is
          // missing.
          boolean harmless =
              symptom == Symptom.OTHER_NETWORK
                  && !alone
                  && (!noRemoteLink || at.stream().allMatch(HostPort::isThisHost));
          findings.add(symptom.with(list(at, HostPort::host), network).faultIf(!harmless));
        });
  }

  private static Symptom symptomOf(String cause) {
    return switch (cause) {
      case "version" -> Symptom.OTHER_VERSION;
      case "key-wrong" -> Symptom.OTHER_KEY;
      case "key-needed" -> Symptom.KEY_NEEDED;
      case "key-absent" -> Symptom.KEY_ABSENT;
      default -> Symptom.OTHER_NETWORK;
    };
  }

  /** Judges the hosts that were tried by unicast, and the other one-way neighbours. */
  private void hosts() {
    if (noRemoteLink && !evidence.interfacesWithoutLoopback().isEmpty()) {
      return; // This host's firewall explains them all.
    }
    List<Neighbor> oneWay = new ArrayList<>(neighbors(neighbor -> !neighbor.twoWay()));
    for (UnicastAttempt attempt : evidence.attempts()) {
      HostPort target = attempt.target();
      if (oneWay.removeIf(neighbor -> neighbor.address().isOnHostOf(target))) {
        findings.add(ofHeard(target, attempt.probe()));
      } else if (attempt.probe() != null && isIgnored(target)) {
        findings.replaceAll(f -> f.symptom() == Symptom.OTHER_NETWORK ? f.faultIf(true) : f);
      } else {
        findings.add(ofUnheard(target, attempt.probe()));
      }
    }
    if (!oneWay.isEmpty()) {
      findings.add(Symptom.ONE_WAY.with(names(oneWay)));
    }
  }

  private boolean isIgnored(HostPort host) {
    return evidence.node().ignoredSenders().keySet().stream()
        .map(HostPort::of)
        .anyMatch(host::isOnHostOf);
  }

  private static Finding ofHeard(HostPort target, @Nullable HostProbe probe) {
    if (probe == null) {
      return Symptom.MULTICAST_ONE_WAY.with(target);
    }
    return probe == HostProbe.ANSWERS_PING || probe == HostProbe.PORT_CLOSED
        ? Symptom.THEIR_INPUT_DROPPED.with(target.host(), target.port())
        : Symptom.ONE_WAY.with(target.host());
  }

  private Finding ofUnheard(HostPort target, @Nullable HostProbe probe) {
    if (probe == null) {
      return target.port() == evidence.port()
          ? Symptom.MULTICAST_DROPPED.with(target)
          : Symptom.MULTICAST_ON_OTHER_PORT.with(target);
    }
    Symptom symptom =
        switch (probe) {
          case UNKNOWN_NAME -> Symptom.UNKNOWN_NAME;
          case CANNOT_SEND -> Symptom.CANNOT_SEND;
          case PORT_CLOSED -> Symptom.PORT_CLOSED;
          case ANSWERS_PING, ANSWERS_ARP -> Symptom.PORT_FILTERED;
          case NOTHING -> Symptom.HOST_SILENT;
        };
    return symptom.with(target.host(), target.port());
  }

  private void reversePathFilter() {
    long drops = evidence.obstacles().reversePathDrops();
    if (drops >= BEACONS_HEARD && !loopbackOnly) {
      findings.add(Symptom.REVERSE_PATH_FILTER.with(drops).faultIf(noRemoteLink));
    }
  }

  /** Reports silence, unless an earlier finding explains why nobody is heard. */
  private void silence() {
    boolean explained =
        findings.stream().anyMatch(f -> f.isFault() || f.symptom() != Symptom.OTHER_NETWORK);
    if (!explained && alone) {
      findings.add(Symptom.SILENCE.with("other node"));
    } else if (!explained && noRemoteLink && !loopbackOnly) {
      findings.add(Symptom.SILENCE.with("node on another host").asNote());
    }
  }

  private void channel() {
    ChannelState channel = evidence.channel();
    if (channel.isFull()) {
      findings.add(Symptom.CHANNEL_FULL.with(channel.describe()));
    } else if (channel.wasFull()) {
      findings.add(Symptom.CHANNEL_WAS_FULL.with(channel.describe()).asNote());
    }
  }

  private void links() {
    List<Neighbor> unicastOnly = neighbors(n -> n.twoWay() && n.unicastOnly());
    if (!unicastOnly.isEmpty() && evidence.interfacesWithoutLoopback().isEmpty()) {
      findings.add(Symptom.LINKED_BY_UNICAST.with(names(unicastOnly)).asNote());
    }
    if (evidence.channel().isFull() || evidence.channel().wasFull()) {
      return; // That explains lost datagrams, without a firewall or a weak link.
    }
    unicast();
    List<Neighbor> lossy = neighbors(n -> n.twoWay() && n.loss() >= LOSSY_THRESHOLD);
    if (!lossy.isEmpty()) {
      findings.add(Symptom.LOSSY.with(names(lossy)).asNote());
    }
  }

  private List<Neighbor> deadUnicast() {
    return neighbors(
        n ->
            n.twoWay()
                && (n.unicast() == Unicast.BY_MULTICAST
                    || (n.unicast() == Unicast.LOST && n.loss() < LOSSY_THRESHOLD)));
  }

  /** It is a fault only if the message did not arrive by multicast either. */
  private void unicast() {
    Map<Symptom, List<Neighbor>> byCause = new TreeMap<>();
    deadUnicast().forEach(n -> byCause.computeIfAbsent(causeAt(n), s -> new ArrayList<>()).add(n));
    byCause.forEach(
        (symptom, at) -> {
          Map<HostPort, String> routes = evidence.obstacles().strayRoutes();
          String exits = list(at, n -> routes.getOrDefault(n.address(), ""));
          findings.add(
              symptom
                  .with(names(at), symptom == Symptom.STRAY_ROUTE ? exits : evidence.port())
                  .faultIf(at.stream().anyMatch(n -> n.unicast() == Unicast.LOST)));
        });
  }

  private Symptom causeAt(Neighbor neighbor) {
    if (evidence.obstacles().strayRoutes().containsKey(neighbor.address())) {
      return Symptom.STRAY_ROUTE;
    } else if (evidence.obstacles().unresolved().contains(neighbor.address())) {
      return Symptom.CLIENTS_ISOLATED;
    }
    return neighbor.unicast() == Unicast.LOST ? Symptom.MESSAGE_LOST : Symptom.UNICAST_DROPPED;
  }

  private void ids(@Nullable NodeId wanted) {
    Map<NodeId, List<HostPort>> places = new TreeMap<>();
    for (Neighbor neighbor : neighbors(Neighbor::twoWay)) {
      NodeId id = neighbor.id();
      if (id != null) {
        places.computeIfAbsent(id, unused -> new ArrayList<>()).add(neighbor.address());
      }
    }
    places.forEach(
        (id, at) -> {
          if (at.size() > 1) {
            findings.add(
                Symptom.SAME_ID.with(Text.quote(id.value()), list(at, HostPort::toString)));
          }
        });
    if (wanted != null && (places.containsKey(wanted) || evidence.peers().contains(wanted))) {
      List<HostPort> at = places.get(wanted);
      String where = at == null ? "beyond a relay" : "at " + list(at, HostPort::toString);
      findings.add(Symptom.ID_TAKEN.with(Text.quote(wanted.value()), where));
    }
  }

  /** Passes on what else the node warned of, such as neighbours with other providers. */
  private void warnings() {
    evidence.node().warnings().stream()
        .filter(text -> !text.startsWith("Datagrams from") && !text.contains("in udp.peers has no"))
        .filter(text -> !text.startsWith(ChannelState.WARNING))
        .filter(text -> !text.startsWith(UNICAST_WARNING) || deadUnicast().isEmpty())
        .forEach(text -> findings.add(Symptom.WARNING.with(text)));
  }

  private List<Neighbor> neighbors(Predicate<Neighbor> which) {
    return evidence.neighbors().stream().filter(which).toList();
  }

  private static boolean isLoopback(InterfaceState nic) {
    return nic.addresses().stream().anyMatch(a -> a.matches("127\\..*|(0:){7}1\\b.*"));
  }

  private static String names(List<Neighbor> neighbors) {
    return list(
        neighbors,
        n -> (n.id() == null ? "" : Text.quote(n.id().value()) + " at ") + n.address().host());
  }

  private static <T> String list(List<T> items, Function<T, String> text) {
    List<String> all = items.stream().map(text).distinct().toList();
    String named = all.stream().limit(MAX_NAMED).collect(joining(", "));
    return all.size() <= MAX_NAMED ? named : named + " and " + (all.size() - MAX_NAMED) + " more";
  }
}
