package dev.earshot.core.config;

import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The providers that a node can choose from, and the rule by which it chooses. */
public final class Providers {

  private static final class Installed {
    static final List<Provider<?>> ALL = load();

    private static List<Provider<?>> load() {
      List<Provider<?>> all = new ArrayList<>();
      ServiceLoader.load(Provider.class, Providers.class.getClassLoader()).forEach(all::add);
      return List.copyOf(all);
    }
  }

  private final Map<Kind, Map<String, Provider<?>>> byKind = new EnumMap<>(Kind.class);
  private final Map<Kind, String> handedIn = new EnumMap<>(Kind.class);

  /** Takes those on the class path, and the app's own, which become their kind's default. */
  public Providers(List<Provider<?>> own) {
    for (Provider<?> provider : Installed.ALL) {
      Provider<?> twin = of(kindOf(provider)).put(provider.name(), provider);
      if (twin != null) {
        throw new IllegalStateException(
            "Two providers are named %s: %s and %s. Take one off the class path."
                .formatted(provider.name(), twin.getClass(), provider.getClass()));
      }
    }
    for (Provider<?> provider : own) {
      of(kindOf(provider)).put(provider.name(), provider);
      handedIn.put(kindOf(provider), provider.name());
    }
    for (Kind kind : Kind.values()) {
      if (!of(kind).containsKey(kind.defaultProvider) && kind.hasDefaultOnClassPath()) {
        throw new IllegalStateException(
            "The provider %s is on the class path, but no service file lists it. %s."
                .formatted(kind.defaultProvider, Kind.HOW_TO_SHADE));
      }
    }
  }

  /** Returns the setting of each kind, and those of every provider, chosen or not. */
  public List<Setting<?>> settings() {
    List<Setting<?>> settings = new ArrayList<>();
    for (Kind kind : Kind.values()) {
      settings.add(choice(kind));
      of(kind).values().forEach(provider -> settings.addAll(provider.settings()));
    }
    return settings;
  }

  /** Returns what the app asked for: a provider's name, none, or the empty text. */
  String asked(Kind kind, Settings settings) {
    return settings.get(choice(kind));
  }

  boolean hasAny(Kind kind) {
    return !of(kind).isEmpty();
  }

  @Nullable Provider<?> choose(Kind kind, Settings settings) {
    Map<String, Provider<?>> choices = of(kind);
    String asked = asked(kind, settings);
    if (!asked.isEmpty()) {
      return choices.get(asked);
    }
    Provider<?> usual = choices.get(handedIn.getOrDefault(kind, kind.defaultProvider));
    if (usual != null || choices.isEmpty()) {
      return usual;
    }
    if (choices.size() > 1) {
      throw new IllegalArgumentException(
          "Set %s to one of %s.".formatted(kind.key(), String.join(", ", choices.keySet())));
    }
    return choices.values().iterator().next();
  }

  /** Returns a provider's name by its frame type, for a warning. */
  public String nameOf(Kind kind, int wireId) {
    return of(kind).values().stream()
        .filter(provider -> provider.wireId() == wireId)
        .map(Provider::name)
        .findFirst()
        .orElse("0x%02x".formatted(wireId));
  }

  private Setting<String> choice(Kind kind) {
    List<String> names = new ArrayList<>(of(kind).keySet());
    names.add(Settings.NONE);
    return Setting.of(
        kind.key(),
        "",
        text -> {
          if (text.isEmpty() || names.contains(text)) {
            return text;
          }
          String hint =
              text.toLowerCase(Locale.ROOT).equals(kind.defaultProvider)
                      && !names.contains(kind.defaultProvider)
                  ? "For that provider, " + kind.howToAdd()
                  : "Any other provider needs its artifact on the class path";
          throw new IllegalArgumentException(
              "expected one of %s; the nearest is %s. %s"
                  .formatted(String.join(", ", names), Settings.nearest(text, names), hint));
        });
  }

  private Map<String, Provider<?>> of(Kind kind) {
    return byKind.computeIfAbsent(kind, unused -> new TreeMap<>());
  }

  private static Kind kindOf(Provider<?> provider) {
    return Arrays.stream(Kind.values())
        .filter(kind -> kind.type == provider.kind())
        .filter(kind -> provider.wireId() == 0 || kind.owns(provider.wireId()))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "The provider %s has an unknown kind, or a wire id outside its kind's range"
                        .formatted(provider.name())));
  }
}
