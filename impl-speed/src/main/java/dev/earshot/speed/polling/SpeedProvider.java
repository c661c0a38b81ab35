package dev.earshot.speed.polling;

import dev.earshot.speed.table.Row;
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

  private static final Setting<String> MODE = Setting.choice("speed.mode", "extended", "published");

  /** The paper's TTL_Push. */
  private static final int PUBLISHED_PUSH_HOPS = 10;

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
    boolean published = context.get(MODE).equals("published");
    int hops = context.get(PUSH_HOPS);
    if (published && hops != PUBLISHED_PUSH_HOPS && !PUSH_HOPS.defaultValue().equals("" + hops)) {
      throw new IllegalArgumentException(
          "speed.push-hops is %d, but speed.mode=published pushes %d hops."
              .formatted(hops, PUBLISHED_PUSH_HOPS));
    }
    long leaseNanos = Row.leaseNanos(context, LEASE);
    return new Speed(context, leaseNanos, published ? PUBLISHED_PUSH_HOPS : hops, published);
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(MODE, LEASE, PUSH_HOPS);
  }
}
