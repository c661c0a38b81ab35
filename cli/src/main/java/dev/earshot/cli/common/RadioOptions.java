package dev.earshot.cli.common;

import dev.earshot.toolkit.radio.LoRa;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code sim} and {@code plan} for a slow radio. */
public final class RadioOptions {
  private static final String RATE = "link.rate";
  private static final String DUTY = "link.duty";

  @Option(
      names = "--lora",
      paramLabel = "PRESET",
      description = "Use LoRa: a preset such as LongFast, or a modulation such as SF7BW125.")
  @Nullable String lora;

  @Option(
      names = "--duty",
      paramLabel = "SHARE",
      description = "The share of any hour in which a node may send, as in 1%%. Default: no limit.")
  @Nullable String duty;

  public Optional<String> preset() {
    return Optional.ofNullable(lora);
  }

  /** Returns the given settings, and the two that these options stand for. */
  public List<KeyValue> addTo(List<KeyValue> given) {
    List<KeyValue> all = new ArrayList<>(given);
    if (duty != null) {
      if (has(given, DUTY)) {
        throw new IllegalArgumentException("give --duty or --set link.duty, not both");
      }
      all.add(KeyValue.parse(DUTY + "=" + duty));
    }
    if (lora != null) {
      long rate = LoRa.named(lora).bitsPerSecond();
      if (!has(given, RATE)) {
        all.add(KeyValue.parse(RATE + "=" + rate));
      }
    }
    return all;
  }

  /** Returns the duty that is in force, as a share. */
  public static String dutyOf(Variant variant) {
    return variant.get(DUTY).equalsIgnoreCase("none") ? "100%" : variant.get(DUTY);
  }

  private static boolean has(List<KeyValue> settings, String name) {
    return settings.stream().anyMatch(pair -> pair.settingName().equals(name));
  }
}
