package dev.earshot.toolkit.radio;

import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One LoRa modulation. Its airtime follows the formula in Semtech's SX127x data sheet, with an
 * explicit header, a CRC, and the preamble of 16 symbols that Meshtastic and MeshCore use.
 *
 * @param spreadingFactor from 7 to 12
 * @param bandwidthHertz from 7,800 to 500,000
 * @param codingRate the denominator of the rate, from 5 for 4/5 to 8 for 4/8
 */
public record LoRa(int spreadingFactor, int bandwidthHertz, int codingRate) {
  /** The most bytes that one packet carries. */
  public static final int MAX_PACKET = 255;

  private static final double PREAMBLE_SYMBOLS = 16 + 4.25;
  private static final int HEADER_SYMBOLS = 8;
  private static final int HEADER_AND_CRC_BITS = 28 + 16;

  /** From this length of a symbol on, radios put two bits fewer into each. */
  private static final double LOW_RATE_SYMBOL_NANOS = 16e6;

  private static final Pattern SPELLED_OUT =
      Pattern.compile("sf(\\d{1,2})bw(\\d{1,3}(?:\\.\\d{1,2})?)(?:cr(\\d))?");

  private record Preset(String name, LoRa modulation) {}

  private static final List<Preset> PRESETS =
      List.of(
          new Preset("ShortTurbo", new LoRa(7, 500_000, 5)),
          new Preset("ShortFast", new LoRa(7, 250_000, 5)),
          new Preset("ShortSlow", new LoRa(8, 250_000, 5)),
          new Preset("MediumFast", new LoRa(9, 250_000, 5)),
          new Preset("MediumSlow", new LoRa(10, 250_000, 5)),
          new Preset("LongFast", new LoRa(11, 250_000, 5)),
          new Preset("LongModerate", new LoRa(11, 125_000, 8)),
          new Preset("LongSlow", new LoRa(12, 125_000, 8)),
          new Preset("MeshCoreUS", new LoRa(7, 62_500, 5)));

  /** Checks the ranges. */
  public LoRa {
    require(spreadingFactor >= 7 && spreadingFactor <= 12, "spreading factor is from 7 to 12");
    require(
        bandwidthHertz >= 7_800 && bandwidthHertz <= 500_000, "bandwidth is from 7.8 to 500 kHz");
    require(codingRate >= 5 && codingRate <= 8, "coding rate is from 5, for 4/5, to 8");
  }

  /**
   * Returns a preset such as {@code LongFast}, or a modulation that is spelled out, such as {@code
   * SF7BW125} or {@code SF12BW62.5CR8}. Case, hyphens and underscores do not matter.
   *
   * @throws IllegalArgumentException if it is neither; the message lists the presets
   */
  public static LoRa named(String name) {
    String plain = name.strip().replaceAll("[-_]", "").toLowerCase(Locale.ROOT);
    for (Preset preset : PRESETS) {
      if (preset.name().equalsIgnoreCase(plain)) {
        return preset.modulation();
      }
    }
    Matcher parts = SPELLED_OUT.matcher(plain);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "'%s' is no LoRa preset. Use one of %s, or a modulation such as SF7BW125 or SF12BW125CR8"
              .formatted(name, String.join(", ", presetNames())));
    }
    return new LoRa(
        Integer.parseInt(parts.group(1)),
        (int) Math.round(Double.parseDouble(parts.group(2)) * 1000),
        parts.group(3) == null ? 5 : Integer.parseInt(parts.group(3)));
  }

  /** Returns the names of the presets: Meshtastic's from fast to slow, then MeshCore's. */
  public static List<String> presetNames() {
    return PRESETS.stream().map(Preset::name).toList();
  }

  /** Returns the nominal bit rate, which leaves out the preamble and the header. */
  public long bitsPerSecond() {
    return Math.round(spreadingFactor * 4.0 / codingRate * 1e9 / symbolNanos());
  }

  /** Returns how long a packet with so many bytes of payload is on the air. */
  public long airtimeNanos(int bytes) {
    boolean isLowRate = symbolNanos() >= LOW_RATE_SYMBOL_NANOS;
    int bitsPerBlock = 4 * (isLowRate ? spreadingFactor - 2 : spreadingFactor);
    double bits = Math.max(0, 8.0 * bytes - 4 * spreadingFactor + HEADER_AND_CRC_BITS);
    double symbols = HEADER_SYMBOLS + Math.ceil(bits / bitsPerBlock) * codingRate;
    return Math.round((PREAMBLE_SYMBOLS + symbols) * symbolNanos());
  }

  private double symbolNanos() {
    return (1 << spreadingFactor) * 1e9 / bandwidthHertz;
  }

  private static void require(boolean holds, String rule) {
    if (!holds) {
      throw new IllegalArgumentException("LoRa's " + rule);
    }
  }
}
