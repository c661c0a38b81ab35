package dev.earshot.core.config;

import dev.earshot.spi.Provider;
import dev.earshot.spi.Transport;
import java.util.EnumMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The provider that a node runs for each kind, or the reason why it runs none. */
public final class SelectedProviders {
  private final Map<Kind, Provider<?>> chosen = new EnumMap<>(Kind.class);
  private final Map<Kind, String> whyNot = new EnumMap<>(Kind.class);
  private final boolean ownTransport;

  public SelectedProviders(Setup setup, Providers providers, boolean isPrivate) {
    ownTransport = setup.given(Transport.class).isPresent();
    for (Kind kind : Kind.values()) {
      String asked = providers.asked(kind, setup.settings());
      Provider<?> provider = providers.choose(kind, setup.settings());
      if (provider == null) {
        String off = "the setting %s=none turns it off".formatted(kind.key());
        String also = providers.hasAny(kind) ? "" : ". To turn it on, also add " + kind.artifact();
        whyNot.put(kind, asked.isEmpty() ? kind.howToAdd() : off + also);
      } else if (isPrivate && kind != Kind.PRESENCE && provider.wireId() != 0) {
        String why = "a private node gives it up, because its frames would carry the node's name";
        if (!asked.isEmpty()) {
          throw new IllegalArgumentException(
              "%s=%s does not go with private.secrets: %s.".formatted(kind.key(), asked, why));
        }
        whyNot.put(kind, why);
      } else {
        chosen.put(kind, provider);
      }
    }
  }

  public @Nullable Provider<?> provider(Kind kind) {
    return chosen.get(kind);
  }

  public IllegalStateException missing(Kind kind) {
    return new IllegalStateException(
        "This node has no %s provider: %s.".formatted(kind.key(), whyNot.get(kind)));
  }

  /** Returns each kind's setting as it turned out. */
  public Map<String, String> shown() {
    Map<String, String> shown = new TreeMap<>();
    for (Kind kind : Kind.values()) {
      Provider<?> provider = chosen.get(kind);
      shown.put(kind.key(), provider == null ? Settings.NONE : provider.name());
    }
    if (ownTransport) {
      shown.put(Kind.TRANSPORT.key(), "custom");
    }
    return shown;
  }
}
