package dev.earshot.core.config;

import dev.earshot.spi.Limits;
import dev.earshot.spi.Setting;
import dev.earshot.spi.Transport;
import dev.earshot.toolkit.radio.AirBudget;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The rate and the duty of the node's link, from its settings or else from its transport.
 *
 * @param bitsPerSecond 0 if it is to be measured
 * @param budget null if the rate is to be measured
 * @param maxDatagram in bytes
 * @param stretch the factor by which times that suit a fast link grow on this one
 */
public record LinkFacts(
    long bitsPerSecond, @Nullable AirBudget budget, int maxDatagram, double stretch) {
  private static final int MIN_RATE = 100;

  private static final Setting<Optional<Long>> RATE =
      Setting.of("link.rate", Settings.NONE, Settings.unlessNone(LinkFacts::parseRate));
  private static final Setting<Optional<Double>> DUTY =
      Setting.of("link.duty", Settings.NONE, Settings.unlessNone(AirBudget::parseDuty));

  public static final List<Setting<?>> SETTINGS = List.of(RATE, DUTY);

  /** What holds until there is a transport to ask. */
  public static final LinkFacts UNKNOWN = new LinkFacts(0, null, Limits.DATAGRAM_BYTES, 1);

  /** Takes the bytes that sealing adds to each datagram. */
  public static LinkFacts of(Settings settings, Transport transport, int sealBytes) {
    int maxDatagram = Math.min(transport.maxDatagram(), Limits.DATAGRAM_BYTES);
    double duty = settings.get(DUTY).orElseGet(transport::duty);
    if (!(duty > 0 && duty <= 1)) {
      throw new IllegalArgumentException(
          "The transport's duty() is %s; it must be above 0 and up to 1.".formatted(duty));
    }
    long fullNanos = transport.airtimeNanos(maxDatagram);
    long rate = settings.get(RATE).orElseGet(transport::bitsPerSecond);
    if (rate <= 0 && fullNanos > 0) {
      rate = Math.max(1, (long) (maxDatagram * (Byte.SIZE * 1e9) / fullNanos));
    }
    if (rate <= 0 && duty < 1) {
      throw new IllegalArgumentException(
          "A duty cannot be kept without the rate. Set link.rate to the channel's bit/s.");
    }
    if (rate <= 0) {
      return new LinkFacts(0, null, maxDatagram, 1);
    }
    AirBudget budget =
        new AirBudget(
            fullNanos > 0 ? ownAirtime(transport, rate) : AirBudget.airtimeAt(rate),
            duty,
            maxDatagram);
    double interval = (double) budget.beaconIntervalNanos(1, AirBudget.BEACON_BYTES + sealBytes);
    return new LinkFacts(rate, budget, maxDatagram, interval / AirBudget.FAST_INTERVAL_NANOS);
  }

  /** Returns {@code link.rate}, or 0. A transport asks for it before there are any facts. */
  public static long statedRate(Settings settings) {
    return settings.get(RATE).orElse(0L);
  }

  /** Tells whether the link is too slow, or its duty too small, for the usual beacon interval. */
  public boolean isSlow() {
    return stretch > 1;
  }

  public long stretched(long nanos) {
    return isSlow() ? (long) (nanos * stretch) : nanos;
  }

  /** A rate that is set lower slows the node. A higher one must not make it break the duty. */
  private static IntToLongFunction ownAirtime(Transport transport, long rate) {
    double factor = Math.max(1, (double) transport.bitsPerSecond() / rate);
    return bytes -> (long) (factor * transport.airtimeNanos(bytes));
  }

  private static long parseRate(String text) {
    if (!text.matches("\\d{1,12}") || Long.parseLong(text) < MIN_RATE) {
      throw new IllegalArgumentException(
          "expected none, or a whole number of bit/s from " + MIN_RATE + " up");
    }
    return Long.parseLong(text);
  }
}
