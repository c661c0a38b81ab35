package dev.earshot.speed.sync;

import dev.earshot.speed.table.Row;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import dev.earshot.spi.StatusProtocol;
import java.time.Duration;
import java.util.List;

/**
 * Provides {@code status=sync}: every node learns every name, and carries it between partitions.
 */
public final class SyncProvider implements Provider<StatusProtocol> {
  private static final Setting<Duration> LEASE = Setting.duration("sync.lease", "1h", "2m", "7d");
  private static final Setting<Integer> CARRY = Setting.integer("sync.carry", 256, 0, Limits.NODES);

  /** For the service loader. */
  public SyncProvider() {}

  @Override
  public Class<StatusProtocol> kind() {
    return StatusProtocol.class;
  }

  @Override
  public String name() {
    return "sync";
  }

  @Override
  public int wireId() {
    return 0x30;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(LEASE, CARRY);
  }

  @Override
  public StatusProtocol create(Context context) {
    return new Sync(context, Row.leaseNanos(context, LEASE), context.get(CARRY));
  }
}
