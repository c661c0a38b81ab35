package dev.earshot.neighbors.radio;

import dev.earshot.neighbors.Timeline;
import dev.earshot.spi.Context;
import dev.earshot.spi.NeighborProtocol;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import java.time.Duration;
import java.util.List;

/**
 * {@code neighbors=radio}: who was, is and is likely to be in radio range. It needs no position.
 */
public final class RadioProvider implements Provider<NeighborProtocol> {
  private static final Setting<Duration> HISTORY = Timeline.historySetting("radio");

  /** Creates the provider. */
  public RadioProvider() {}

  @Override
  public Class<NeighborProtocol> kind() {
    return NeighborProtocol.class;
  }

  @Override
  public String name() {
    return "radio";
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(HISTORY);
  }

  @Override
  public NeighborProtocol create(Context context) {
    return new Radio(context, context.get(HISTORY));
  }
}
