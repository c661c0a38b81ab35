package dev.earshot.bloom;

import dev.earshot.spi.Context;
import dev.earshot.spi.PresenceProtocol;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import dev.earshot.toolkit.filter.FilterShape;
import java.util.ArrayList;
import java.util.List;

/** Provides soft-state presence, which also tells how far away a peer is. */
public final class BloomProvider implements Provider<PresenceProtocol> {
  private static final String NAME = "bloom";

  /** The paper's 4 bits let a node fade out over ten hops at 25% loss; 5 do not. */
  private static final Setting<Integer> COUNTER_BITS =
      Setting.integer(NAME + ".counter-bits", 5, 3, Counters.MAX_BITS);

  @Override
  public Class<PresenceProtocol> kind() {
    return PresenceProtocol.class;
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public int wireId() {
    return 0x11;
  }

  @Override
  public List<Setting<?>> settings() {
    List<Setting<?>> settings = new ArrayList<>(FilterShape.settings(NAME));
    settings.add(COUNTER_BITS);
    return settings;
  }

  @Override
  public PresenceProtocol create(Context context) {
    return new SoftStatePresence(context, FilterShape.of(context, NAME), context.get(COUNTER_BITS));
  }
}
