package dev.earshot.pdi;

import dev.earshot.spi.Context;
import dev.earshot.spi.LookupProtocol;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import java.time.Duration;
import java.util.List;

/** Provides {@code lookup=pdi}. */
public final class PdiProvider implements Provider<LookupProtocol> {
  static final int MAX_HOPS = 255;

  static final Setting<Integer> CACHE_SIZE = Setting.integer("pdi.cache-size", 2_048, 0, 1_000_000);
  static final Setting<Duration> MAX_AGE = Setting.duration("pdi.max-age", "1000s", "1s", "365d");
  static final Setting<Duration> HOP_TIME = Setting.duration("pdi.hop-time", "50ms", "5ms", "60s");
  static final Setting<Integer> INVALIDATION_CACHE_SIZE =
      Setting.integer("pdi.invalidation-cache-size", 128, 0, 1_000_000);
  static final Setting<Integer> INVALIDATION_HOPS =
      Setting.integer("pdi.invalidation-hops", 2, 0, MAX_HOPS);
  static final Setting<Integer> ACTIVE_HOPS = Setting.integer("pdi.active-hops", 0, 0, MAX_HOPS);
  static final Setting<Duration> ACTIVE_INTERVAL =
      Setting.duration("pdi.active-interval", "120s", "1s", "1d");

  /** For the service loader. */
  public PdiProvider() {}

  @Override
  public Class<LookupProtocol> kind() {
    return LookupProtocol.class;
  }

  @Override
  public String name() {
    return "pdi";
  }

  @Override
  public int wireId() {
    return 0x20;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(
        CACHE_SIZE,
        MAX_AGE,
        HOP_TIME,
        INVALIDATION_CACHE_SIZE,
        INVALIDATION_HOPS,
        ACTIVE_HOPS,
        ACTIVE_INTERVAL);
  }

  @Override
  public LookupProtocol create(Context context) {
    return new Pdi(context);
  }
}
