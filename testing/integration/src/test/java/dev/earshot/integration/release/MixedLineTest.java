package dev.earshot.integration.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Keys;
import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Processes of a release (a and c) and of today (b and d) share every service in a line. */
@Tag("release")
@ParameterizedClass
@MethodSource("dev.earshot.integration.release.Build#releases")
class MixedLineTest {
  private static final List<String> IDS = List.of("a", "b", "c", "d");

  private final Lab lab = new Lab();
  private final Map<String, Program> apps = new LinkedHashMap<>();
  private final Map<String, Host> hosts = new LinkedHashMap<>();
  private final Build release;

  MixedLineTest(Build release) {
    this.release = release;
  }

  @AfterEach
  void close() {
    lab.close();
  }

  @Test
  void withDefaults() {
    start(id -> List.of());

    apps.forEach((id, app) -> app.awaitAnswer("neighbors", nextTo(id)));
    shareEveryService();
  }

  @Test
  void aPingCrossesAndReachesNodesOfTheRelease() {
    start(id -> List.of());
    forEachPair((app, peer) -> app.awaitAnswer("present " + peer, true));

    Program ping = Build.TODAY.command(hosts.get("d"), "ping", "a", "--network", "line", "--json");

    assertThat(ping.finish(0).get(0)).contains("\"hops\":3,");
    apps.forEach((id, app) -> assertThat(app.ask("refused")).as("at %s", id).isEqualTo("[]"));
  }

  /** All stand in one place, so that plans must cross the line to make them neighbours. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "presence=bloom beacon.interval=500ms status=speed lookup=rigs neighbors=trajectory",
        "phase.mode=periodic beacon.interval=500ms lookup=valley-walk neighbors=vmn"
            + " vmn.region=46.52,6.58,50,50 vmn.scan=2s vmn.future=2s"
      })
  void withTheOtherProviders(String settings) {
    start(id -> List.of(settings.split(" ")));

    apps.forEach((id, app) -> app.awaitAnswer("neighbors", others(id)));
    shareEveryService();
  }

  @Test
  void withTheKeysThatTheReleaseWrote(@TempDir Path folder) throws IOException {
    Host desk = lab.host("desk");
    Path key = folder.resolve("network.key");
    release.command(desk, "keygen", "--out", "" + key).finish(0);
    List<String> trusted = new ArrayList<>();
    for (String id : IDS) {
      Program keygen =
          release.command(desk, "keygen", "--identity", "--out", "" + folder.resolve(id));
      trusted.add(keygen.finish(0).get(0) + " " + id);
    }
    Path trust = Files.write(folder.resolve("trusted"), trusted);

    start(
        id ->
            List.of(
                "key.file=" + key,
                "identity.file=" + folder.resolve(id),
                "trust.file=" + trust,
                "trust.only=true"));

    forEachPair((app, peer) -> app.awaitAnswer("verified " + peer, true));
    apps.forEach((id, app) -> app.awaitAnswer("neighbors", nextTo(id)));
    apps.get("d").awaitAnswer("sealed a", false);
    assertThat(apps.get("d").ask("sealed b")).isEqualTo("true");
    shareEveryService();
  }

  /** With no names to tell them apart, today's nodes try a handshake on those of the release. */
  @Test
  void handshakesAndMailCrossNodesOfTheReleaseAndDoThemNoHarm() {
    String identity = Keys.newIdentity();
    List<String> settings =
        new ArrayList<>(List.of("status=none", "beacon.interval=500ms", "identity=" + identity));
    IDS.forEach(id -> settings.add("trust.peer." + id + "=" + Keys.publicKeyOf(identity)));
    start(id -> settings);
    forEachPair((app, peer) -> app.awaitAnswer("present " + peer, true));
    Program b = apps.get("b");

    assertThat(List.of(b.ask("post a"), b.ask("post d"))).containsOnly("true");
    exchangeMessages();

    assertThat(List.of(b.ask("sealed a"), b.ask("sealed d"))).containsExactly("false", "true");
    assertThat(apps.get("d").ask("read")).isEqualTo("b over 2");
    b.awaitAnswer("outbox", List.of("a"));
    for (String old : List.of("a", "c")) {
      assertThat(apps.get(old).ask("refused")).doesNotContain("forged", "incompatible");
      assertThat(apps.get(old).err).isEmpty();
    }
  }

  /** The release takes a sleeper for gone, and a leaf for the end of the line. */
  @Test
  void nodesOfTheReleaseMeetLeavesAndSleepersAgain() {
    start(id -> List.of("beacon.interval=250ms"));
    forEachPair((app, peer) -> app.awaitAnswer("present " + peer, true));

    assertThat(List.of(apps.get("b").ask("leaf"), apps.get("d").ask("sleep"))).containsOnly("done");
    apps.get("a").awaitAnswer("present c", false);
    apps.get("c").awaitAnswer("present a", false);
    apps.get("c").awaitAnswer("present d", false);

    assertThat(List.of(apps.get("b").ask("relay"), apps.get("d").ask("wake"))).containsOnly("done");
    shareEveryService();
  }

  private void start(Function<String, List<String>> settings) {
    for (int i = 0; i < IDS.size(); i++) {
      String id = IDS.get(i);
      Host host = lab.host(id);
      hosts.put(id, host);
      for (int wire = Math.max(0, i - 1); wire <= Math.min(i, IDS.size() - 2); wire++) {
        host.plug("w" + wire, "10.9.%d.%d/24".formatted(wire, i + 1));
      }
      List<String> arguments = Stream.concat(Stream.of(id), settings.apply(id).stream()).toList();
      apps.put(id, (i % 2 == 0 ? release : Build.TODAY).app(host, App.class, arguments));
    }
  }

  private void shareEveryService() {
    forEachPair((app, peer) -> app.awaitAnswer("present " + peer, true));
    // With status=speed, a node keeps up only with the peers that it follows.
    forEachPair((app, peer) -> assertThat(app.ask("follow " + peer)).isEqualTo("done"));
    apps.forEach((id, app) -> app.awaitAnswer("peers", others(id)));
    forEachPair((app, peer) -> app.awaitAnswer("status " + peer, "open"));
    findOffersOf(IDS);
    exchangeMessages();

    assertThat(apps.get("a").ask("withdraw")).isEqualTo("done");
    assertThat(apps.get("d").ask("withdraw")).isEqualTo("done");
    findOffersOf(List.of("b", "c"));
    apps.get("d").awaitAnswer("status a", "closed");
    apps.get("a").awaitAnswer("status d", "closed");
    apps.forEach((id, app) -> assertThat(app.ask("refused")).as("at %s", id).isEqualTo("[]"));

    for (String end : List.of("a", "d")) {
      Program leaving = apps.remove(end);
      leaving.type("quit");
      leaving.finish(0);
      apps.values().forEach(app -> app.awaitAnswer("present " + end, false));
    }
  }

  private void findOffersOf(List<String> origins) {
    List<String> values = origins.stream().map(id -> "map of " + id).toList();
    for (Program app : apps.values()) {
      app.awaitAnswer("lookup", values);
      app.awaitAnswer("watched", values);
    }
  }

  private void exchangeMessages() {
    apps.forEach(
        (id, app) -> {
          assertThat(app.ask("broadcast")).isEqualTo("done");
          for (String peer : others(id)) {
            assertThat(app.ask("send " + peer)).as("%s to %s", id, peer).isEqualTo("done");
            assertThat(app.ask("request " + peer)).as("%s to %s", id, peer).isEqualTo(id + " asks");
          }
        });
    apps.forEach(
        (id, app) ->
            app.awaitAnswer(
                "inbox",
                others(id).stream()
                    .flatMap(peer -> Stream.of(peer + " direct", peer + " to all"))
                    .toList()));
  }

  private void forEachPair(BiConsumer<Program, String> check) {
    apps.forEach((id, app) -> others(id).forEach(peer -> check.accept(app, peer)));
  }

  private static List<String> others(String id) {
    return IDS.stream().filter(other -> !other.equals(id)).toList();
  }

  private static List<String> nextTo(String id) {
    return IDS.stream()
        .filter(other -> Math.abs(IDS.indexOf(other) - IDS.indexOf(id)) == 1)
        .toList();
  }
}
