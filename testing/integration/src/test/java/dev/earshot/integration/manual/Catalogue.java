package dev.earshot.integration.manual;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Transport;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The settings and meters that exist, found by starting a node with each provider. */
public final class Catalogue {
  private static final Pattern RANGE =
      Pattern.compile("expected a [\\w ]+ from (\\S+ to [\\w.]*\\w)");
  private static final Pattern CHOICES = Pattern.compile("expected one of ([\\w, -]+)");

  /** A family of keys shows only once one of them is set. */
  private static final Map<String, String> NEEDED =
      Map.of(
          "private.friend.ID",
          "a secret of enough length",
          "trust.peer.ID",
          Keys.publicKeyOf(Keys.newIdentity()),
          "vmn.region",
          "46.52,6.58,200,200");

  /** Each setting's default. */
  final Map<String, String> defaults = new TreeMap<>();

  /** Each meter's kind. */
  final Map<String, String> kinds = new TreeMap<>();

  /** Each meter with its tags, as the diagnostics name it. */
  final Set<String> series = new TreeSet<>();

  Catalogue() throws IOException {
    defaults.putAll(Simulation.seeded(1).start(builder()).diagnostics().settings());
    defaults.put("transport", "udp");
    defaults.put("network", "");
    defaults.put("id", "");
    for (Provider<?> provider : ServiceLoader.load(Provider.class)) {
      MeterRegistry registry = new SimpleMeterRegistry();
      Earshot.Builder builder = builder().with(MeterRegistry.class, registry);
      NEEDED.forEach(builder::set);
      try (ServerSocket modem = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
          Earshot node =
              provider.kind() == Transport.class
                  ? onLoopback(builder, provider.name(), modem).start()
                  : Simulation.seeded(1).start(builder.with(Provider.class, provider))) {
        node.diagnostics().settings().keySet().forEach(key -> defaults.putIfAbsent(key, ""));
        series.addAll(node.diagnostics().counters().keySet());
        for (Meter meter : registry.getMeters()) {
          kinds.put(
              meter.getId().getName(), meter.getId().getType().name().toLowerCase(Locale.ROOT));
        }
      }
    }
  }

  /** Prints every name, one a line, so that two builds can be compared. */
  public static void main(String[] args) throws IOException {
    Catalogue code = new Catalogue();
    for (String key : code.defaults.keySet()) {
      System.out.println("setting " + key);
      valuesOf(key).stream()
          .filter(value -> !value.contains(" to "))
          .forEach(choice -> System.out.println("setting " + key + "=" + choice));
    }
    code.kinds.forEach((name, kind) -> System.out.println(kind + " " + name));
    code.series.forEach(name -> System.out.println("meter " + name));
  }

  /** Returns the range or the choices that the node names when it refuses a value, or nothing. */
  static Set<String> valuesOf(String key) {
    if (key.endsWith(".folder")) {
      // The node would make a folder of that name.
      return Set.of();
    }
    try {
      Simulation.seeded(1).start(builder().set(key, "?")).close();
    } catch (IllegalArgumentException e) {
      Matcher range = RANGE.matcher(e.getMessage());
      if (range.find()) {
        return Set.of(range.group(1).replaceAll("\\.0\\b", ""));
      }
      Matcher choices = CHOICES.matcher(e.getMessage());
      if (choices.find()) {
        return new TreeSet<>(Set.of(choices.group(1).split(", ")));
      }
    }
    return Set.of();
  }

  private static Earshot.Builder builder() {
    return Earshot.builder("reference").id("a");
  }

  private static Earshot.Builder onLoopback(
      Earshot.Builder builder, String transport, ServerSocket modem) throws IOException {
    if (transport.equals("serial")) {
      return builder
          .set("transport", transport)
          .set("serial.port", "tcp://localhost:" + modem.getLocalPort());
    }
    try (DatagramSocket free = new DatagramSocket()) {
      return builder.set("udp.interfaces", "127.0.0.1").set("udp.port", "" + free.getLocalPort());
    }
  }
}
