package dev.earshot.bench;

import dev.earshot.Earshot;
import dev.earshot.spi.Context;
import dev.earshot.spi.Protocol;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import java.util.List;
import java.util.ServiceLoader;
import java.util.function.Function;

/** A baseline, or a shipped protocol that a study instruments, as a provider to hand to a node. */
public record StudyProvider<P extends Protocol>(
    Class<P> kind, String name, int wireId, List<Setting<?>> settings, Function<Context, P> factory)
    implements Provider<P> {
  public StudyProvider(Class<P> kind, String name, int wireId, Function<Context, P> factory) {
    this(kind, name, wireId, List.of(), factory);
  }

  public static <P extends Protocol> StudyProvider<P> shipped(Class<P> kind, String name) {
    for (Provider<?> found : ServiceLoader.load(Provider.class)) {
      if (found.name().equals(name)) {
        return new StudyProvider<>(
            kind,
            name,
            found.wireId(),
            found.settings(),
            context -> kind.cast(found.create(context)));
      }
    }
    throw new IllegalStateException("No provider is called " + name);
  }

  /** Returns the same provider, with its protocol made another way. */
  public StudyProvider<P> withFactory(Function<Context, P> other) {
    return new StudyProvider<>(kind, name, wireId, settings, other);
  }

  public Earshot.Builder addTo(Earshot.Builder node) {
    return node.with(Provider.class, this);
  }

  @Override
  public P create(Context context) {
    return factory.apply(context);
  }
}
