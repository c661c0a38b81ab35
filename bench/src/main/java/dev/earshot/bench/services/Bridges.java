package dev.earshot.bench.services;

import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import dev.earshot.lab.Avahi;
import dev.earshot.lab.Await;
import dev.earshot.lab.Transcript;
import dev.earshot.lab.Zeroconf;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * Times the bridge against Avahi and python-zeroconf on the host d. The app is a gateway on f, two
 * hops from each bridge, behind the relay r.
 */
final class Bridges {
  private static final int MANY = 200;
  private static final int IDLE_SECONDS = 120;
  private static final String PRINTER =
      """
      <name>Printer %d</name><service><type>_ipp._tcp</type><port>631</port>
      <txt-record>txtvers=1</txt-record><txt-record>rp=ipp/print</txt-record></service>""";

  private final Map<String, Summary> figures = new LinkedHashMap<>();
  private long began;

  private Bridges() {}

  static void single(int runs) throws IOException, InterruptedException {
    Bridges study = new Bridges();
    for (int run = 0; run < runs; run++) {
      try (Site site = new Site("da", "ar", "rf")) {
        study.runSingle(site);
      }
    }
    study.print();
  }

  static void pair(int runs) throws IOException, InterruptedException {
    Bridges study = new Bridges();
    for (int run = 0; run < runs; run++) {
      try (Site site = new Site("dab", "abr", "rf")) {
        study.runPair(site);
      }
    }
    study.print();
  }

  private void runSingle(Site site) throws InterruptedException {
    bridge(site, "a", "da");
    Transcript app = app(site, "a");
    Avahi avahi = new Avahi(site.host("d"));
    Transcript browser = avahi.browse("_http._tcp");
    Transcript python = Zeroconf.browse(site.host("d"), "10.9.0.1", "_http._tcp");
    site.launch("f", List.of("python3", "-m", "http.server", "8080", "--bind", "127.0.0.1"));
    Thread.sleep(5_000);

    begin();
    avahi.publish("printer", List.of(PRINTER.formatted(1)));
    time("A printer is listed, with Avahi's probing, s", () -> printers(app) == 1);
    Thread.sleep(5_000);
    begin();
    avahi.withdraw("printer");
    time("It is gone after its goodbye, s", () -> printers(app) == 0);

    begin();
    app.call("advertise", "'name':'kitchen','port':8080,'overMesh':true");
    time("avahi-browse lists a service, s", () -> Avahi.listed(browser).size() == 1);
    time("python-zeroconf has resolved it, s", () -> !python.last("found").isEmpty());
    String address = python.last("found").replaceAll(".* at ", "");
    site.host("d").run("curl -sf --noproxy '*' -m 30 http://" + address + "/");
    time("curl has had its page, s", () -> true);
    Thread.sleep(5_000);
    begin();
    app.process().destroyForcibly();
    time("python-zeroconf drops it after its crash, s", () -> !python.last("gone").isEmpty());
    time("avahi-browse drops it, s", () -> Avahi.listed(browser).isEmpty());
  }

  private void runPair(Site site) throws InterruptedException {
    Process first = bridge(site, "a", "dab");
    bridge(site, "b", "dab");
    Transcript app = app(site, "a", "b");
    Avahi avahi = new Avahi(site.host("d"));
    Transcript browser = avahi.browse("_http._tcp");
    Thread.sleep(10_000);
    traffic(site, "with no service", 20);

    begin();
    avahi.publish("printer", IntStream.range(0, MANY).mapToObj(PRINTER::formatted).toList());
    time("200 printers are listed, with Avahi's start, s", () -> printers(app) >= MANY);
    begin();
    for (int i = 0; i < MANY; i++) {
      app.call("advertise", "'name':'kitchen','overMesh':true,'port':" + (8_000 + i));
    }
    time(
        "200 services of one name are in avahi-browse, s",
        () -> Avahi.listed(browser).size() >= MANY);
    Thread.sleep(20_000);
    traffic(site, "with 200 each way", IDLE_SECONDS);
    note(
        "Most printers ever listed",
        app.lines().stream().mapToInt(Bridges::printers).max().orElse(0));
    note("Services listed", Avahi.listed(browser).size());
    note("Of those, by the bridge that is then killed", (double) (MANY - onSecondBridge(avahi)));

    begin();
    first.destroyForcibly();
    time(
        "The other speaks for all printers, s",
        () -> count(app.last("\"instances\""), "\"node\":\"b\"") == MANY);
    time("And for all services, s", () -> onSecondBridge(avahi) == MANY);
    note(
        "Services ever dropped",
        (double) browser.lines().stream().filter(l -> l.startsWith("-")).count());
  }

  private static Process bridge(Site site, String host, String wire) {
    return site.earshot(
        host, "bridge", "--import=_ipp._tcp", "--export=kitchen=_http._tcp", "--interface=" + wire);
  }

  /** Starts the relay and the app, and waits until that sees the bridges. */
  private static Transcript app(Site site, String... bridges) {
    site.earshot("r", "node");
    Transcript app =
        Transcript.of(site.host("f"), Site.earshotCommand("f", "gateway").toArray(String[]::new));
    app.call("subscribe", "");
    for (String bridge : bridges) {
      app.await("\"peer\":\"" + bridge + "\"");
    }
    app.call("watchServices", "'name':'_ipp._tcp'");
    app.await("\"instances\"");
    return app;
  }

  /** The bridges' bytes on the devices' link hold their beacons too. */
  private void traffic(Site site, String when, int seconds) throws InterruptedException {
    long relay = site.host("r").bytesSent("rf");
    long bridges = site.host("a").bytesSent("dab") + site.host("b").bytesSent("dab");
    Thread.sleep(1_000L * seconds);
    relay = site.host("r").bytesSent("rf") - relay;
    bridges = site.host("a").bytesSent("dab") + site.host("b").bytesSent("dab") - bridges;
    note("B/s from the relay " + when, (double) relay / seconds);
    note("B/s from both bridges on the link " + when, (double) bridges / seconds);
  }

  private static long onSecondBridge(Avahi avahi) {
    return avahi.resolve("_http._tcp").stream()
        .filter(line -> line.contains(";IPv4;") && line.contains(";10.9.0.3;"))
        .count();
  }

  private static int printers(Transcript app) {
    return printers(app.last("\"instances\""));
  }

  private static int printers(String line) {
    return count(line, "\"instanceName\"");
  }

  private static int count(String line, String text) {
    return line.split(text, -1).length - 1;
  }

  private void begin() {
    began = System.nanoTime();
  }

  private void time(String what, BooleanSupplier condition) {
    Await.until(what, condition);
    note(what, (System.nanoTime() - began) / 1e9);
  }

  private void note(String what, double value) {
    figures.computeIfAbsent(what, unused -> new Summary()).add(value);
  }

  private void print() {
    Table table = new Table("Case", "Measured");
    figures.forEach((what, summary) -> table.row(what, summary.format("%.1f")));
  }
}
