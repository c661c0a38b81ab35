package dev.earshot.speed.polling;

import dev.earshot.spi.Context;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import dev.earshot.spi.StatusProtocol;
import java.time.Duration;
import java.util.List;

/**
 * Provides {@code status=speed}: a node pushes its changes, and polls the peers that it follows.
 */
public final class SpeedProvider implements Provider<StatusProtocol> {
  private static final Setting<Duration> LEASE = Setting.duration("speed.lease", "1h", "2m", "7d");
  private static final Setting<Integer> PUSH_HOPS = Setting.integer("speed.push-hops", 32, 1, 255);

  /** For the service loader. */
  public SpeedProvider() {}

  @Override
  public String name() {
    return "speed";
  }

  @Override
  public int wireId() {
    return 0x31;
  }

  @Override
  public Class<StatusProtocol> kind() {
    return StatusProtocol.class;
  }

  @Override
  public StatusProtocol create(Context context) {
    return new Speed(context, context.get(LEASE).toNanos(), context.get(PUSH_HOPS));
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(LEASE, PUSH_HOPS);
  }
}
