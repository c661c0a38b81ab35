package dev.earshot.neighbors.trajectory;

import dev.earshot.neighbors.Timeline;
import dev.earshot.spi.Context;
import dev.earshot.spi.NeighborProtocol;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import java.time.Duration;
import java.util.List;

/** {@code neighbors=trajectory}: who was, is and will be within a radius, by everybody's plans. */
public final class TrajectoryProvider implements Provider<NeighborProtocol> {
  private static final Setting<Double> RADIUS =
      Setting.number("trajectory.radius", 100, 1, 100_000);
  private static final Setting<Duration> HORIZON =
      Setting.duration("trajectory.horizon", "2m", "5s", "1h");
  private static final Setting<Duration> HISTORY = Timeline.historySetting("trajectory");

  /** Creates the provider. */
  public TrajectoryProvider() {}

  @Override
  public Class<NeighborProtocol> kind() {
    return NeighborProtocol.class;
  }

  @Override
  public String name() {
    return "trajectory";
  }

  @Override
  public int wireId() {
    return 0x60;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(RADIUS, HORIZON, HISTORY);
  }

  @Override
  public NeighborProtocol create(Context context) {
    return new Trajectory(context, context.get(HISTORY), context.get(RADIUS), context.get(HORIZON));
  }
}
