package dev.earshot.integration.faults;

import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.util.random.RandomGenerator;

/**
 * What the nodes send on.
 *
 * @param rate the bits a second of a multicast
 * @param dtim how long an access point holds multicast
 */
record Channel(Kind kind, long rate, Duration dtim) {
  static final Channel UNLIMITED = new Channel(Kind.UNLIMITED, Long.MAX_VALUE, Duration.ZERO);

  private static final long[] RATES = {19_200, 100_000, 250_000, 1_000_000, 6_000_000, 54_000_000};
  private static final int UNICAST_SPEED_UP = 6;
  private static final int MAC_HEADER_BYTES = 36;
  private static final double PREAMBLE_SECONDS = 20e-6;

  enum Kind {
    UNLIMITED,
    SHARED,
    WIFI,
    ACCESS_POINT
  }

  /** Every node hears an access point, so only a single room may have one. */
  static Channel draw(RandomGenerator random, boolean oneRoom) {
    Kind kind =
        switch (random.nextInt(8)) {
          case 0 -> Kind.UNLIMITED;
          case 1, 2, 3 -> Kind.SHARED;
          case 4 -> Kind.WIFI;
          default -> oneRoom ? Kind.ACCESS_POINT : Kind.WIFI;
        };
    long rate = RATES[random.nextInt(RATES.length)];
    Duration dtim = Duration.ofMillis(100L * random.nextInt(4));
    return kind == Kind.UNLIMITED ? UNLIMITED : new Channel(kind, rate, dtim);
  }

  /** Returns this channel, made just so much faster that the traffic needs under a quarter. */
  Channel withRoomFor(double bytesPerSecond, double datagramsPerSecond) {
    int crossings = kind == Kind.ACCESS_POINT ? 2 : 1;
    double bits = 8 * (bytesPerSecond + MAC_HEADER_BYTES * datagramsPerSecond);
    double secondsForBits = 0.25 / crossings - PREAMBLE_SECONDS * datagramsPerSecond;
    return new Channel(kind, Math.max(rate, (long) (bits / secondsForBits) + 1), dtim);
  }

  void applyTo(Simulation sim) {
    if (kind == Kind.SHARED) {
      sim.sharedMedium(rate);
    } else if (kind != Kind.UNLIMITED) {
      sim.wifi(UNICAST_SPEED_UP * rate, rate);
    }
    if (kind == Kind.ACCESS_POINT) {
      sim.accessPoint(dtim);
    }
  }

  /** Stretches a time that is enough at 1 Mbit/s, for a channel that is slower. */
  Duration stretch(Duration time) {
    return time.multipliedBy(Math.max(1, 1_000_000 / rate));
  }

  @Override
  public String toString() {
    return switch (kind) {
      case UNLIMITED -> "unlimited links";
      case SHARED -> "a shared medium of " + rate + " bit/s";
      case WIFI -> "Wi-Fi with multicast at " + rate + " bit/s";
      case ACCESS_POINT -> "an access point with multicast at " + rate + " bit/s, DTIM " + dtim;
    };
  }
}
