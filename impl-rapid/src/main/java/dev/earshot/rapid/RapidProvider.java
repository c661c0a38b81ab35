package dev.earshot.rapid;

import dev.earshot.spi.BroadcastProtocol;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import java.time.Duration;
import java.util.List;

/** Provides {@code broadcast=rapid}. */
public final class RapidProvider implements Provider<BroadcastProtocol> {
  static final Setting<Double> BETA = Setting.number("rapid.beta", 2.5, 1, Limits.NEIGHBORS);
  static final Setting<Duration> JITTER = Setting.duration("rapid.jitter", "10ms", "1ms", "10s");
  static final Setting<Duration> RETENTION = Setting.duration("rapid.retention", "60s", "5s", "1h");
  static final Setting<Integer> RATE = Setting.integer("rapid.rate", 250_000, 100, 1_000_000_000);

  /** Creates the provider. */
  public RapidProvider() {}

  @Override
  public Class<BroadcastProtocol> kind() {
    return BroadcastProtocol.class;
  }

  @Override
  public String name() {
    return "rapid";
  }

  @Override
  public int wireId() {
    return 0x40;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(BETA, JITTER, RETENTION, RATE);
  }

  @Override
  public BroadcastProtocol create(Context context) {
    long neededSeconds = 2L * Limits.PAYLOAD_BYTES / context.get(RATE) + 1;
    if (context.get(RETENTION).toSeconds() < neededSeconds) {
      throw new IllegalArgumentException(
          "With rapid.rate=%d, rapid.retention must be %ds or more for the largest message to arrive."
              .formatted(context.get(RATE), neededSeconds));
    }
    return new Rapid(context);
  }
}
