package dev.earshot.phase;

import dev.earshot.spi.Context;
import dev.earshot.spi.PresenceProtocol;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import dev.earshot.toolkit.filter.FilterShape;
import java.util.ArrayList;
import java.util.List;

/** Provides phase-based presence: quiet phases, or the paper's periodic ones. */
public final class PhaseProvider implements Provider<PresenceProtocol> {
  private static final String NAME = "phase";
  private static final Setting<String> MODE = Setting.choice(NAME + ".mode", "quiet", "periodic");
  private static final Setting<Integer> LENGTH = Setting.integer(NAME + ".length", 16, 2, 250);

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
    return 0x10;
  }

  @Override
  public List<Setting<?>> settings() {
    List<Setting<?>> settings = new ArrayList<>(FilterShape.settings(NAME));
    settings.addAll(List.of(MODE, LENGTH));
    return settings;
  }

  @Override
  public PresenceProtocol create(Context context) {
    FilterShape shape = FilterShape.of(context, NAME);
    return context.get(MODE).equals("quiet")
        ? new QuietPresence(context, shape)
        : new PeriodicPresence(context, shape, context.get(LENGTH));
  }
}
