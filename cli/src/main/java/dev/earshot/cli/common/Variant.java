package dev.earshot.cli.common;

import static java.util.stream.Collectors.joining;

import dev.earshot.Earshot;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Text;
import dev.earshot.toolkit.radio.LoRa;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceLoader;

/**
 * One choice of settings for all simulated nodes.
 *
 * @param settings what the nodes are given
 * @param inForce every setting as a node then shows it, with secrets hidden
 * @param compared the keys in which it differs from the other variants
 */
public record Variant(
    Map<String, String> settings, Map<String, String> inForce, List<String> compared) {
  private static final int MAX_VARIANTS = 8;

  /** Checks the settings, by starting a node with them. */
  public static Variant of(Map<String, String> settings, List<String> compared) {
    Simulation sim = Simulation.seeded(0);
    if (settings.containsKey("link.duty")) {
      // A duty that is too small for the usual datagrams may have room for a radio's.
      sim.maxDatagram(LoRa.MAX_PACKET);
    }
    try (Earshot node = start(sim, "probe", settings)) {
      return new Variant(settings, node.diagnostics().settings(), compared);
    } catch (IllegalArgumentException e) {
      String message = String.valueOf(e.getMessage());
      throw new IllegalArgumentException(message.replace(" in the builder", ""), e);
    }
  }

  public static Earshot start(Simulation sim, String id, Map<String, String> settings) {
    Earshot.Builder builder = Earshot.builder("earshot").id(id);
    settings.forEach(builder::set);
    return sim.start(builder);
  }

  /** Returns every mix of the comparisons, each "key=a,b" or just a kind of provider. */
  public static List<Variant> all(List<KeyValue> common, List<String> comparisons) {
    Map<String, String> base = new LinkedHashMap<>();
    common.forEach(pair -> base.put(pair.settingName(), pair.value()));
    List<Map<String, String>> mixes = List.of(base);
    List<String> keys = new ArrayList<>();
    for (String comparison : comparisons) {
      String[] parts = comparison.split("=", 2);
      String key = parts[0].strip();
      if (keys.contains(key) || base.containsKey(key)) {
        throw new IllegalArgumentException(
            "the setting " + Text.quote(key) + " is compared, and given once more");
      }
      keys.add(key);
      List<String> values =
          parts.length == 1 ? providersOf(key) : Arrays.asList(parts[1].split(",", -1));
      if ((long) mixes.size() * values.size() > MAX_VARIANTS) {
        throw new IllegalArgumentException(
            "--compare gives more variants than the limit of " + MAX_VARIANTS);
      }
      mixes = mixes.stream().flatMap(mix -> values.stream().map(v -> with(mix, key, v))).toList();
    }
    return mixes.stream().map(mix -> of(mix, keys)).toList();
  }

  static Map<String, String> with(Map<String, String> settings, String key, String value) {
    Map<String, String> more = new LinkedHashMap<>(settings);
    more.put(key, value);
    return more;
  }

  /** The default comes first. */
  private static List<String> providersOf(String kind) {
    String standard = of(Map.of(), List.of()).inForce().get(kind);
    List<String> names = new ArrayList<>();
    for (Provider<?> provider : ServiceLoader.load(Provider.class)) {
      String type = provider.kind().getSimpleName().toLowerCase(Locale.ROOT);
      if (type.equals(kind.replace("neighbors", "neighbor") + "protocol")) {
        names.add(provider.name().equals(standard) ? 0 : names.size(), provider.name());
      }
    }
    if (names.isEmpty()) {
      throw new IllegalArgumentException(
          "--compare takes a kind of provider, such as presence, or a setting and its values, as"
              + " in beacon.interval=1s,4s");
    }
    return names;
  }

  public String get(String key) {
    return inForce.getOrDefault(key, "");
  }

  /** Returns the given settings as they may be shown. */
  public Map<String, String> shown() {
    Map<String, String> shown = new LinkedHashMap<>();
    settings.keySet().forEach(key -> shown.put(key, get(key)));
    return shown;
  }

  public String name() {
    return compared.isEmpty()
        ? "presence=" + get("presence")
        : compared.stream().map(key -> key + "=" + get(key)).collect(joining(" "));
  }
}
