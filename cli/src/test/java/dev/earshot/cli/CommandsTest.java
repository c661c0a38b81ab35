package dev.earshot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.Offer;
import dev.earshot.cli.common.Exit;
import dev.earshot.services.Service;
import dev.earshot.services.Services;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.parallel.Execution;

/** The commands that join a network, against nodes on loopback. */
@Timeout(120)
@Execution(CONCURRENT)
class CommandsTest {
  private static final Set<Integer> PORTS_TAKEN = ConcurrentHashMap.newKeySet();

  private final List<Earshot> nodes = new ArrayList<>();
  private int port;

  @BeforeEach
  void choosePort() throws IOException {
    do {
      try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
        port = socket.getLocalPort();
      }
    } while (!PORTS_TAKEN.add(port));
  }

  @AfterEach
  void close() {
    nodes.forEach(Earshot::close);
  }

  @Test
  void whoListsEverybodyAndKeepsTheirTextHarmless() {
    start("Zoë").setStatus("\u001b[2J\nbob");
    start("nameless", "status", "none");

    assertThat(run("who", "--json").out())
        .isEqualToIgnoringNewLines(
            """
            {"network":"earshot","peers":[
            {"id":"Zoë","status":"\\u001B[2J\\nbob","hops":1,"address":"127.0.0.1"},
            {"id":"nameless","status":null,"hops":1,"address":"127.0.0.1"}]}
            """);
    assertThat(run("who").out().lines())
        .containsExactly("Zoë       127.0.0.1  \\u001b[2J\\u000abob", "nameless  127.0.0.1");
    assertThat(run("who", "--set", "status=none").out().lines())
        .containsExactly("Zoë       127.0.0.1", "nameless  127.0.0.1");
  }

  @Test
  void aModemIsNamedIfMissingAndHasNoInterfaces() throws IOException {
    String port;
    try (ServerSocket modem = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = "--set=serial.port=tcp://localhost:" + modem.getLocalPort();
      assertThat(Run.of("doctor", "--json", "--set=transport=serial", port).out())
          .contains("\"interfaces\":[]");
    }
    Run missing = Run.of("who", "--set=transport=serial", port);
    assertThat(missing.code()).isEqualTo(Exit.FAILED);
    assertThat(missing.err()).startsWith("earshot who: Cannot open serial.port \"tcp://localhost:");
  }

  @Test
  void anEmptyNetworkIsAnEmptyListButNoMatch() {
    Run who = run("who");
    assertThat(who.code()).isZero();
    assertThat(who.out()).isEmpty();
    assertThat(who.err()).contains("Nobody", "earshot doctor");

    Run lookup = run("lookup", "map", "--json");
    assertThat(lookup.code()).isEqualTo(Exit.NEGATIVE);
    assertThat(lookup.out().strip()).isEqualTo("{\"network\":\"earshot\",\"matches\":[]}");
  }

  @Test
  void servicesListsHealthAndAttributesAndKeepsTheirTextHarmless() {
    Services.on(start("bob"))
        .advertise(Service.of("kitchen", 1).with("menu", "soup\nbread").overMesh())
        .setHealthy(false);

    assertThat(run("services", "kitchen", "--json").out())
        .isEqualToIgnoringNewLines(
            """
            {"network":"earshot","instances":[{"name":"kitchen","instanceName":null,"node":"bob",
            "hops":1,"host":null,"port":1,"overMesh":true,"healthy":false,
            "attributes":{"menu":"soup\\nbread"},"rawAttributes":{},"address":null}]}
            """);
    assertThat(run("services", "bar").code()).isEqualTo(Exit.NEGATIVE);
    assertThat(run("expose", "kitchen", "65536").err()).contains("1 to 65535");
    assertThat(run("expose", "ssh", "22", "--allow", "alice").err()).contains("No key", "alice");
  }

  @Test
  void lookupTakesAllKeysOrAny() {
    Earshot bob = start("bob");
    bob.publish(Offer.of(Set.of("printer", "colour"), "ipp://one").withScore(2));
    bob.publish(Offer.of("printer", "ipp://two"));

    assertThat(run("lookup", "printer", "colour").out().lines()).containsExactly("bob  ipp://one");
    assertThat(run("lookup", "printer", "colour", "--any").out().lines())
        .containsExactly("bob  ipp://one", "bob  ipp://two");
    assertThat(run("lookup", "printer", "--limit", "1", "--json").out())
        .contains("{\"origin\":\"bob\",\"value\":\"ipp://one\",\"keys\":[\"colour\",\"printer\"]")
        .doesNotContain("ipp://two");
  }

  @Test
  void pingShowsHopsAndRoundTripOrSaysWhyNot() {
    start("bob");

    assertThat(run("ping", "bob").out()).matches("bob  1 hop  \\d+\\.\\d ms\\R");
    Run absent = run("ping", "carol", "--json", "--set", "reactive.timeout=100ms");
    assertThat(absent.code()).isEqualTo(Exit.NEGATIVE);
    assertThat(absent.out()).contains("\"id\":\"carol\",\"hops\":null,\"roundTripSeconds\":null");
    assertThat(absent.err()).contains("\"carol\" is not present");
  }

  @Test
  void aNodeEndsWhenItsOutputHasNoReader() {
    start("bob").setStatus("busy");
    StringWriter said = new StringWriter();
    PrintWriter brokenPipe =
        new PrintWriter(said) {
          @Override
          public boolean checkError() {
            return said.toString().contains("busy");
          }
        };

    int code =
        Main.commandLine()
            .setOut(brokenPipe)
            .setErr(new PrintWriter(new StringWriter()))
            .execute(onLoopback("node", "--json"));

    assertThat(code).isZero();
    assertThat(said.toString()).startsWith("{\"event\":\"ARRIVED\",\"id\":\"bob\",\"status\":");
  }

  @Test
  void theDoctorReportsATakenIdAMissingKeyAndAnotherProviderAsJson() {
    start("bob");
    start("keyed", "key", Keys.newNetworkKey());
    start("odd", "lookup", "rigs");

    Run run = run("doctor", "--id", "bob", "--json");

    assertThat(run.code()).isEqualTo(Exit.NEGATIVE);
    assertThat(run.err()).isEmpty();
    assertThat(run.out())
        .hasLineCount(1)
        .contains("\"healthy\":false", "{\"name\":\"lo", "{\"id\":\"bob\",\"address\":\"127.0.0.1:")
        .containsPattern("\"roundTripSeconds\":\\d")
        .contains("{\"kind\":\"wrong-key\",\"fault\":true", "has a key, and this one has none")
        .contains("{\"kind\":\"id-clash\",\"fault\":true")
        .contains("{\"kind\":\"warning\",\"fault\":true", "lookup=rigs");
  }

  @Test
  void theDoctorNamesAChannelThatANeighbourFills() throws InterruptedException {
    Earshot bob = start("bob");
    CompletableFuture<Run> doctor =
        CompletableFuture.supplyAsync(() -> run("doctor", "--set", "link.rate=100000"));
    // 160 kbit/s, for 30 s at most.
    for (int sent = 0; sent < 600 && !doctor.isDone(); sent++) {
      var unused = bob.messages().broadcast("noise", new byte[1_000]);
      Thread.sleep(50);
    }

    assertThat(doctor.join().code()).isEqualTo(Exit.NEGATIVE);
    assertThat(doctor.join().out())
        .contains("FAULT full-channel", "% of about 100 kbit/s is in use");
  }

  @Test
  void aMistakeGetsItsCauseAndNoStackTrace() {
    refuses("Unknown setting \"udp.prot\" = \"1\" in --set", "who", "--set", "udp.prot=1");
    refuses("expected a name, an equals sign and a value", "node", "--publish", "printer");
    refuses("the limit is 256", "node", "--status", "x".repeat(257));
    refuses("The network name is empty", "who", "--network", "");
    refuses("not a duration such as", "who", "--wait", "5");
    refuses("must be at least 1", "lookup", "map", "--limit", "0");
    refuses("does not go with --watch", "lookup", "map", "--watch", "--timeout", "1s");
    refuses("Missing required parameter", "lookup");
    refuses("--count takes 1 or more", "ping", "bob", "--count", "0");
    refuses("is not a host", "doctor", "10.1.0.0/24");
  }

  @Test
  void noErrorRepeatsAKey() {
    String key = "hunter2+/=";
    Stream.of(
            "who --set key=%s",
            "who --set=key=%s",
            "who --sett key=%s",
            "who --set kye=%s",
            "who --set network-key=%s",
            "who --set key %s",
            "who --set key= %s",
            "who --set key = %s",
            "who --set key:%s",
            "who --set %s",
            "who --key %s",
            "who --key=%s",
            "who key=%s",
            "who --id --set=key=%s",
            "who --wait key=%s",
            "who --set private.secrets=%s stray",
            "whoo --set key=%s",
            "--set key=%s who",
            "doctor key=%s",
            "doctor ek1_hunter2",
            "who ek1_hunter2",
            "who --set identity=%s stray")
        .forEach(
            line -> {
              Run run = run(line.formatted(key).split(" "));
              assertThat(run.code()).as(line).isEqualTo(Exit.BAD_INPUT);
              assertThat(run.out() + run.err()).as(line).isNotEmpty().doesNotContain("hunter2");
            });
  }

  private void refuses(String cause, String... arguments) {
    Run run = run(arguments);
    assertThat(run.code()).as(run.err()).isEqualTo(Exit.BAD_INPUT);
    assertThat(run.err()).startsWith("earshot " + arguments[0] + ": ").contains(cause);
    assertThat(run.err()).doesNotContain("Exception");
  }

  private Earshot start(String id, String... setting) {
    Earshot.Builder builder =
        Earshot.builder("earshot")
            .id(id)
            .set("udp.interfaces", "127.0.0.1")
            .set("udp.port", "" + port);
    Earshot node = (setting.length == 0 ? builder : builder.set(setting[0], setting[1])).start();
    nodes.add(node);
    node.whenReady().join();
    return node;
  }

  private Run run(String... arguments) {
    return Run.of(onLoopback(arguments));
  }

  private String[] onLoopback(String... arguments) {
    Stream<String> settings = Stream.of("--set=udp.interfaces=127.0.0.1", "--set=udp.port=" + port);
    return Stream.concat(Stream.of(arguments), settings).toArray(String[]::new);
  }
}
