package dev.earshot.core.node;

import static java.util.Objects.requireNonNull;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.core.config.LinkFacts;
import dev.earshot.core.config.Providers;
import dev.earshot.core.config.Settings;
import dev.earshot.core.config.Setup;
import dev.earshot.core.link.BeaconInterval;
import dev.earshot.core.mail.MailCalls;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.metrics.Warnings;
import dev.earshot.core.role.Leaves;
import dev.earshot.core.security.Aliases;
import dev.earshot.core.security.KeyRing;
import dev.earshot.core.security.Trust;
import dev.earshot.core.thread.SystemHost;
import dev.earshot.spi.Host;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import dev.earshot.spi.Transport;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Collects the app's choices, checks them, and puts a node together. */
final class NodeBuilder implements Earshot.Builder {
  private static final Setting<Optional<String>> NETWORK =
      Setting.of("network", "", unlessEmpty(NodeBuilder::networkName));
  private static final Setting<Optional<NodeId>> ID = Setting.of("id", "", unlessEmpty(NodeId::of));

  private final Map<String, String> values = new LinkedHashMap<>();
  private final Map<Class<?>, Object> given = new HashMap<>();
  private final List<Provider<?>> providers = new ArrayList<>();
  private @Nullable String network;
  private @Nullable NodeId id;
  private @Nullable Executor listenerExecutor;

  NodeBuilder() {}

  NodeBuilder(String network) {
    this.network = networkName(network);
  }

  @Override
  public Earshot.Builder id(String id) {
    this.id = NodeId.of(id);
    return this;
  }

  @Override
  public Earshot.Builder set(String key, String value) {
    values.put(requireNonNull(key, "key"), requireNonNull(value, "value"));
    if (key.equals(ID.key())) {
      id = null;
    } else if (key.equals(NETWORK.key())) {
      network = null;
    }
    return this;
  }

  @Override
  public Earshot.Builder transport(Transport transport) {
    return with(Transport.class, transport);
  }

  @Override
  public Earshot.Builder listenerExecutor(Executor executor) {
    listenerExecutor = requireNonNull(executor, "executor");
    return this;
  }

  @Override
  public <T> Earshot.Builder with(Class<T> type, T instance) {
    requireNonNull(instance, "instance");
    if (instance instanceof Provider<?> provider) {
      providers.add(provider);
    } else {
      given.put(type, type.cast(instance));
    }
    return this;
  }

  @Override
  public Earshot start() {
    Host host = given.get(Host.class) instanceof Host own ? own : new SystemHost();
    try {
      Warnings warnings = new Warnings();
      Providers available = new Providers(providers);
      List<Setting<?>> known = new ArrayList<>(available.settings());
      known.add(NETWORK);
      known.add(ID);
      known.add(BeaconInterval.SETTING);
      known.add(Leaves.SETTING);
      known.addAll(LinkFacts.SETTINGS);
      known.add(MailCalls.FOLDER);
      known.addAll(Aliases.SETTINGS);
      known.addAll(KeyRing.SETTINGS);
      known.addAll(Trust.SETTINGS);
      Settings settings =
          new Settings(known, values, host.properties(), host.environment(), warnings);
      Setup setup =
          new Setup(
              network != null ? network : settings.get(NETWORK).orElseThrow(NodeBuilder::noNetwork),
              id != null ? id : settings.get(ID).orElseGet(() -> defaultId(host)),
              settings,
              Map.copyOf(given),
              host,
              listenerExecutor != null ? listenerExecutor : host.listeners(),
              warnings);
      return start(setup, available);
    } catch (RuntimeException e) {
      throw abandon(host, e);
    } catch (LinkageError | ServiceConfigurationError e) {
      throw abandon(
          host,
          new IllegalStateException(
              "The node cannot start, since a class is missing or of a version that does not fit: "
                  + e
                  + ". Check that all Earshot artifacts have one version, and that none of their"
                  + " dependencies is excluded or pinned to another.",
              e));
    } catch (Error e) {
      throw abandon(host, e);
    }
  }

  /** Frees what a start that failed has taken, and returns the failure. */
  private <T extends Throwable> T abandon(Host host, T failure) {
    host.stop(() -> {});
    if (given.get(Transport.class) instanceof Transport transport) {
      closeAfter(failure, transport);
    }
    return failure;
  }

  private static Earshot start(Setup setup, Providers providers) {
    Meters meters = new Meters(setup.network(), setup.id(), setup.objects());
    List<Transport> created = new ArrayList<>();
    try {
      return new Engine(setup, providers, meters, created::add).start();
    } catch (RuntimeException | Error e) {
      created.forEach(transport -> closeAfter(e, transport));
      meters.close();
      throw e;
    }
  }

  private static void closeAfter(Throwable failure, Transport transport) {
    try {
      transport.close();
    } catch (RuntimeException | LinkageError e) {
      failure.addSuppressed(e);
    }
  }

  private static <T> Function<String, Optional<T>> unlessEmpty(Function<String, T> parser) {
    return text -> text.isEmpty() ? Optional.empty() : Optional.of(parser.apply(text));
  }

  private static String networkName(String text) {
    return Limits.name("network name", text, Limits.ID_BYTES);
  }

  private static IllegalArgumentException noNetwork() {
    return new IllegalArgumentException(
        "The node has no network. Name one in Earshot.builder(network), in the system property"
            + " earshot.network or in the environment variable EARSHOT_NETWORK.");
  }

  private static NodeId defaultId(Host host) {
    String name = host.name().replaceAll("[^\\w-].*", "");
    return NodeId.of(
        "%.63s-%08x".formatted(name.isEmpty() ? "node" : name, host.random().nextInt()));
  }
}
