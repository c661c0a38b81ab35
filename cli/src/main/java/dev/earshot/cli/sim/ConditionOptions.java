package dev.earshot.cli.sim;

import dev.earshot.cli.common.RadioOptions;
import dev.earshot.cli.common.Units;
import dev.earshot.sim.Scenario;
import dev.earshot.spi.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options for the conditions that nodes run under: the channel, outages and slow CPUs. */
final class ConditionOptions {
  /** The rates of {@code --wifi}, in bit/s. */
  record Rates(long unicast, long multicast) {
    static final class Converter implements ITypeConverter<Rates> {
      @Override
      public Rates convert(String text) {
        if (!text.matches("\\d{1,18},\\d{1,18}")) {
          throw new TypeConversionException(
              "'" + text + "' is not two rates in bit/s, as in 54000000,1000000");
        }
        String[] rates = text.split(",", 2);
        return new Rates(Long.parseLong(rates[0]), Long.parseLong(rates[1]));
      }
    }
  }

  /** An outage of one node, or without an id of all. */
  record Outage(@Nullable String id, Duration at, Duration duration) {
    static final class Converter implements ITypeConverter<Outage> {
      @Override
      public Outage convert(String text) {
        String[] times = afterId(text).split("\\+", -1);
        if (times.length != 2) {
          throw new TypeConversionException(
              "'" + text + "' is not a time and a length, as in 60s+8s or n3=60s+8s");
        }
        return new Outage(idOf(text), Units.parseDuration(times[0]), Units.parseDuration(times[1]));
      }
    }
  }

  /** The time that a task takes on one node, or without an id on all. */
  record SlowCpu(@Nullable String id, Duration perTask) {
    static final class Converter implements ITypeConverter<SlowCpu> {
      @Override
      public SlowCpu convert(String text) {
        return new SlowCpu(idOf(text), Units.parseDuration(afterId(text)));
      }
    }
  }

  @Option(
      names = "--bitrate",
      paramLabel = "BIT/S",
      description = "Have all nodes share one channel, with collisions.")
  @Nullable Long bitRate;

  @Option(
      names = "--wifi",
      paramLabel = "BIT/S,BIT/S",
      converter = Rates.Converter.class,
      description = "The same with 802.11's retries, and the rates of unicast and multicast.")
  @Nullable Rates wifi;

  @Mixin RadioOptions radio = new RadioOptions();

  @Option(names = "--carrier-sense", description = "Have a LoRa radio wait while it hears another.")
  boolean sensesCarrier;

  @Option(
      names = "--access-point",
      paramLabel = "TIME",
      description = "Send all by way of an access point that passes multicast on this often.")
  @Nullable Duration dtimInterval;

  @Option(
      names = "--outage",
      paramLabel = "[ID=]AT+TIME",
      converter = Outage.Converter.class,
      description = "Lose every datagram, or one node's, as in 60s+8s.")
  List<Outage> outages = new ArrayList<>();

  @Option(
      names = "--slow-cpu",
      paramLabel = "[ID=]TIME",
      converter = SlowCpu.Converter.class,
      description = "Have each timer and datagram take this long, on all nodes or one.")
  List<SlowCpu> slowCpus = new ArrayList<>();

  /** Takes the duty that sets the pace of a run on LoRa. */
  Scenario applyTo(Scenario plain, String duty) {
    String preset = radio.preset().orElse(null);
    if (preset != null && (bitRate != null || wifi != null)) {
      throw new IllegalArgumentException(
          "--lora makes the channel, and cannot go with --bitrate or --wifi");
    }
    if (sensesCarrier && preset == null) {
      throw new IllegalArgumentException("--carrier-sense needs --lora");
    }
    if (bitRate != null && wifi != null) {
      throw new IllegalArgumentException("--bitrate and --wifi each make the channel; give one");
    }
    if (dtimInterval != null && bitRate == null && wifi == null) {
      throw new IllegalArgumentException("--access-point needs --wifi or --bitrate");
    }
    Scenario scenario = bitRate == null ? plain : plain.withBitRate(bitRate);
    scenario = wifi == null ? scenario : scenario.withWifi(wifi.unicast(), wifi.multicast());
    scenario = preset == null ? scenario : scenario.withLoRa(preset, duty, sensesCarrier);
    scenario = dtimInterval == null ? scenario : scenario.withAccessPoint(dtimInterval);
    for (Outage outage : outages) {
      String id = outage.id();
      scenario =
          id == null
              ? scenario.withOutage(outage.at(), outage.duration())
              : scenario.withOutage(id, outage.at(), outage.duration());
    }
    for (SlowCpu slow : slowCpus) {
      String id = slow.id();
      scenario =
          id == null
              ? scenario.withSlowCpu(slow.perTask())
              : scenario.withSlowCpu(id, slow.perTask());
    }
    return scenario;
  }

  /** Returns a sentence for each condition that was asked for. */
  List<String> description() {
    List<String> lines = new ArrayList<>();
    if (bitRate != null) {
      lines.add("One channel of " + Units.bitRate(bitRate) + ".");
    }
    if (wifi != null) {
      lines.add(
          "Wi-Fi at %s, with multicast at %s."
              .formatted(Units.bitRate(wifi.unicast()), Units.bitRate(wifi.multicast())));
    }
    radio
        .preset()
        .ifPresent(
            preset ->
                lines.add(
                    "LoRa, %s, %s carrier sense."
                        .formatted(preset, sensesCarrier ? "with" : "without")));
    if (dtimInterval != null) {
      lines.add("An access point with a DTIM interval of " + Units.briefTime(dtimInterval) + ".");
    }
    for (Outage outage : outages) {
      lines.add(
          "An outage of %s at %s, for %s."
              .formatted(
                  nameOf(outage.id()),
                  Units.briefTime(outage.at()),
                  Units.briefTime(outage.duration())));
    }
    for (SlowCpu slow : slowCpus) {
      lines.add(
          "A task takes %s on %s.".formatted(Units.briefTime(slow.perTask()), nameOf(slow.id())));
    }
    return lines;
  }

  private static String nameOf(@Nullable String id) {
    return id == null ? "all nodes" : Text.quote(id);
  }

  /** The last equals sign ends the id, since an id may hold one and a time may not. */
  private static @Nullable String idOf(String text) {
    return text.contains("=") ? text.substring(0, text.lastIndexOf('=')) : null;
  }

  private static String afterId(String text) {
    return text.substring(text.lastIndexOf('=') + 1);
  }
}
