package dev.earshot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.earshot.lab.Avahi;
import dev.earshot.lab.Await;
import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import dev.earshot.lab.Transcript;
import dev.earshot.lab.Zeroconf;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;

/** The bridge between real processes, against Avahi and python-zeroconf. */
@Tag("lab")
@Execution(CONCURRENT)
class BridgeLabTest {
  private static final String SERVER =
      """
      import http.server, sys
      class Page(http.server.BaseHTTPRequestHandler):
          def do_GET(self):
              self.send_response(200); self.end_headers(); self.wfile.write(sys.argv[3].encode())
      http.server.HTTPServer((sys.argv[1], int(sys.argv[2])), Page).serve_forever()
      """;

  private static final String PRINTER =
      """
      <name>Büro 2.1 プリンタ</name><service><type>_ipp._tcp</type><port>631</port>
      <txt-record>rp=%s</txt-record><txt-record>empty=</txt-record><txt-record>flag</txt-record>
      <txt-record value-format="binary-hex">raw=ff0080</txt-record></service>""";

  private final Lab lab = new Lab();
  private final Host device = lab.host("device").plug("lan", "10.1.0.9/24");
  private final Host one = lab.host("one").plug("left", "10.2.0.1/24");
  private final Host far = lab.host("far");

  @AfterEach
  void close() {
    lab.close();
  }

  @Test
  void changesAndGoodbyesCrossBothWaysOverTwoHops() throws IOException {
    Host relay = lab.host("relay").plug("left", "10.2.0.2/24").plug("right", "10.3.0.2/24");
    Launched.node(relay, "--id relay");
    Transcript app = gateway(far.plug("right", "10.3.0.3/24"));
    Launched bridge = bridge(one, "--carry --interface left");
    Avahi avahi = new Avahi(device);
    avahi.publish("printer", List.of(PRINTER.formatted("old")));
    serve(device, "10.1.0.9", 631, "printer");
    serve(far, "127.0.0.1", 8080, "menu");
    one.plug("lan", "10.1.0.1/24");

    awaitPrinters(app, line -> line.contains("\"rp\":\"old\""));
    assertThat(app.last("instances"))
        .contains("\"instanceName\":\"Büro 2.1 プリンタ\"", "\"host\":\"10.1.0.9\",\"port\":631")
        .contains("\"empty\":\"\"", "\"rawAttributes\":{\"flag\":null,\"raw\":\"/wCA\"}");
    app.call("forward", "'name':'_ipp._tcp','port':9631");
    Await.until("the printer answers", () -> curl(far, "127.0.0.1:9631").equals("printer"));
    avahi.publish("printer", List.of(PRINTER.formatted("new")));
    awaitPrinters(app, line -> line.contains("\"rp\":\"new\""));

    // A part of the link's subnet lies behind another interface, and a device names a host there.
    one.run("ip route add 10.1.0.64/28 dev left");
    Transcript liar = Zeroconf.register(device, "10.1.0.9", "_ipp._tcp", "liar", 22, "10.1.0.70");
    awaitPrinters(app, line -> line.contains("\"liar\""));
    assertThat(app.last("instances")).contains("\"port\":22,\"overMesh\":false");
    liar.process().getOutputStream().close();

    // The bridge shares its port with this Avahi.
    Avahi own = new Avahi(one);
    own.publish(
        "own",
        List.of("<name>own</name><service><type>_ipp._tcp</type><port>632</port></service>"));
    Transcript beside = own.browse("_http._tcp");
    Transcript python = Zeroconf.browse(device, "10.1.0.9", "_http._tcp");
    Transcript browser = avahi.browse("_http._tcp");
    app.call("advertise", "'name':'kitchen','port':8080,'overMesh':true,'attributes':{'a':'é'}");
    python.await("found kitchen on far._http._tcp.local. b'\\x04a=\\xc3\\xa9' at 10.1.0.1:");
    beside.await("kitchen\\032on\\032far");
    browser.await("kitchen\\032on\\032far");
    assertThat(curl(device, python.last("found").replaceAll(".* at ", ""))).isEqualTo("menu");
    awaitPrinters(app, line -> line.contains("\"port\":632,\"overMesh\":true"));
    assertThat(app.lines())
        .as("one server on two links")
        .allMatch(line -> count(line, "\"own\"") <= 1);
    own.withdraw("own");

    one.run("ip address del 10.1.0.1/24 dev lan && ip address add 10.1.0.4/24 dev lan");
    Await.until("the new address leads there", () -> curlFirst(avahi).equals("menu"));

    // The bridge opens no port to an address that a distant node only names.
    relay.run("echo 1 > /proc/sys/net/ipv4/ip_forward");
    one.run("ip route add 10.3.0.0/24 via 10.2.0.2");
    far.run("ip route add 10.2.0.0/24 via 10.3.0.2");
    serve(far, "10.3.0.3", 8081, "routed");
    Await.until("IP leads there", () -> curl(one, "10.3.0.3:8081").equals("routed"));
    app.call("advertise", "'name':'kitchen','port':8081,'instanceName':'routed'");
    python.await("found routed");
    assertThat(python.last("found routed")).endsWith(" at 10.3.0.3:8081");

    avahi.withdraw("printer");
    awaitPrinters(app, line -> line.contains("\"instances\":[]"));
    bridge.process.destroy();
    python.await("gone kitchen on far");
    Await.until("Avahi drops it", () -> Avahi.listed(browser).isEmpty());
  }

  @Test
  void twoBridgesList200ServicesOnceAndEitherCanFail() {
    Host two = lab.host("two").plug("left", "10.2.0.2/24").plug("lan", "10.1.0.2/24");
    Launched first = bridge(one.plug("lan", "10.1.0.1/24"), "--import _http._tcp");
    bridge(two, "--import _http._tcp");
    Transcript app = gateway(far.plug("left", "10.2.0.3/24"));
    Avahi avahi = new Avahi(device);
    Transcript browser = avahi.browse("_http._tcp");
    String printer = "<name>p%d</name><service><type>_ipp._tcp</type><port>631</port></service>";
    avahi.publish("p", IntStream.range(0, 200).mapToObj(printer::formatted).toList());
    for (int i = 0; i < 200; i++) {
      app.call(
          "advertise", "'name':'kitchen','port':8080,'overMesh':true,'instanceName':'k" + i + "'");
    }
    serve(far, "127.0.0.1", 8080, "menu");

    awaitPrinters(app, line -> count(line, "instanceName") == 200);
    Await.until("Avahi lists all", () -> Avahi.listed(browser).size() == 200);
    first.process.destroyForcibly();
    awaitPrinters(app, line -> count(line, "\"node\":\"two\"") == 200);
    Await.until(
        "the other bridge has all",
        () ->
            avahi.resolve("_http._tcp").stream()
                    .filter(l -> l.matches("=;lan;IPv4;.*;10.1.0.2;.*"))
                    .count()
                == 200);

    assertThat(curlFirst(avahi)).isEqualTo("menu");
    assertThat(browser.lines()).allMatch(line -> line.matches("\\+;lan;IPv.;k\\d+;.*"));
    assertThat(app.lines().stream().map(line -> count(line, "instanceName")))
        .allMatch(n -> n <= 200);
    assertThat(app.last("instances")).doesNotContain("\"overMesh\":true");
    app.call("services", "'name':'_http._tcp'");
    app.await("\"id\":\"services\",\"result\":{\"instances\":[]}");
  }

  private static Launched bridge(Host host, String more) {
    return new Launched(
        host,
        "bridge --import _ipp._tcp --export kitchen=_http._tcp --interface lan --id %s %s"
            .formatted(host.name(), more));
  }

  private static Transcript gateway(Host host) {
    Transcript app = new Transcript(host.java(List.of(), Main.class, "gateway", "--id", "far"));
    app.call("watchServices", "'name':'_ipp._tcp'");
    return app;
  }

  private static void awaitPrinters(Transcript app, Predicate<String> condition) {
    Await.until("the printers", () -> condition.test(app.last("\"method\":\"instances\"")));
  }

  private static int count(String line, String text) {
    return line.split(text, -1).length - 1;
  }

  private static void serve(Host host, String address, int port, String page) {
    Transcript.of(host, "/usr/bin/python3", "-c", SERVER, address, Integer.toString(port), page);
  }

  private String curlFirst(Avahi avahi) {
    return avahi.resolve("_http._tcp").stream()
        .map(line -> line.split(";", -1))
        .findFirst()
        .map(fields -> curl(device, fields[7] + ":" + fields[8]))
        .orElse("");
  }

  private static String curl(Host host, String address) {
    return host.run(
        "curl -s --noproxy '*' --connect-timeout 1 -m 30 http://" + address + "/ || true");
  }
}
