package dev.earshot.bench.broadcast;

import dev.earshot.spi.BroadcastProtocol;
import dev.earshot.spi.Context;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.ServiceLoader;
import java.util.function.Function;

/** One of the protocols in the comparison, as a provider to hand to a node. */
record Scheme(
    String name,
    int wireId,
    List<Setting<?>> settings,
    Function<Context, BroadcastProtocol> factory)
    implements Provider<BroadcastProtocol> {
  static final Scheme FLOODING = baseline("flooding", 0x48, 1);
  static final Scheme GOSSIP3 = baseline("gossip3", 0x49, 0.65);
  static final Scheme RAPID = shipped("rapid");

  private static Scheme baseline(String name, int wireId, double chance) {
    return new Scheme(name, wireId, List.of(), context -> new Gossip3(context, chance));
  }

  private static Scheme shipped(String name) {
    for (Provider<?> provider : ServiceLoader.load(Provider.class)) {
      if (provider.name().equals(name)) {
        return new Scheme(
            name,
            provider.wireId(),
            provider.settings(),
            context -> (BroadcastProtocol) provider.create(context));
      }
    }
    throw new IllegalStateException("No provider is called " + name);
  }

  /** Returns the same protocol on a node that takes part in the network but never sends for it. */
  Scheme selfish() {
    return new Scheme(name, wireId, settings, context -> factory.apply(muted(context)));
  }

  private static Context muted(Context context) {
    return (Context)
        Proxy.newProxyInstance(
            Context.class.getClassLoader(),
            new Class<?>[] {Context.class},
            (proxy, method, args) ->
                method.getName().equals("multicast") ? true : method.invoke(context, args));
  }

  @Override
  public Class<BroadcastProtocol> kind() {
    return BroadcastProtocol.class;
  }

  @Override
  public BroadcastProtocol create(Context context) {
    return factory.apply(context);
  }
}
