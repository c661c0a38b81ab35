package dev.earshot.route;

import dev.earshot.spi.Context;
import dev.earshot.spi.Provider;
import dev.earshot.spi.RouteProtocol;
import dev.earshot.spi.Setting;
import java.time.Duration;
import java.util.List;

/** Provides {@code route=reactive}. */
public final class ReactiveProvider implements Provider<RouteProtocol> {
  static final Setting<Duration> TIMEOUT =
      Setting.duration("reactive.timeout", "15s", "100ms", "1h");

  /** Creates the provider. */
  public ReactiveProvider() {}

  @Override
  public Class<RouteProtocol> kind() {
    return RouteProtocol.class;
  }

  @Override
  public String name() {
    return "reactive";
  }

  @Override
  public int wireId() {
    return 0x50;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(TIMEOUT);
  }

  @Override
  public RouteProtocol create(Context context) {
    return new Reactive(context);
  }
}
