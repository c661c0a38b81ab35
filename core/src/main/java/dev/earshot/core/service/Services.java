package dev.earshot.core.service;

import dev.earshot.core.config.Kind;
import dev.earshot.core.config.SelectedProviders;
import dev.earshot.core.link.LocalRun;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.PresenceProtocol;
import dev.earshot.spi.Protocol;
import dev.earshot.spi.Provider;
import dev.earshot.spi.RouteProtocol;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The protocols that a node runs, and the publishing of what they show to the app. */
public final class Services {
  private final ProtocolThread loop;
  private final LocalRun self;
  private final SelectedProviders selected;
  private final BooleanSupplier isLeaf;
  private final Distances distances;
  private final PresenceView presence;
  private final List<Service> all = new ArrayList<>();
  private final Map<Kind, List<Runnable>> viewListeners = new EnumMap<>(Kind.class);
  private final Set<Kind> changedViews = EnumSet.noneOf(Kind.class);
  private final OtherTraffic otherTraffic;
  private @Nullable SharedRoute route;

  public Services(
      ProtocolThread loop,
      LocalRun self,
      SelectedProviders selected,
      LongSupplier beaconNanos,
      BooleanSupplier isLeaf) {
    this.isLeaf = isLeaf;
    this.loop = loop;
    this.self = self;
    this.selected = selected;
    distances = new Distances(loop::nanos, beaconNanos);
    presence = new PresenceView(self, distances);
    otherTraffic = new OtherTraffic(loop);
  }

  /** Has each selected provider create its protocol, in a context for its kind and wire id. */
  public void create(BiFunction<Kind, Integer, ProviderContext> contexts) {
    for (Kind kind : Kind.values()) {
      Provider<?> provider = selected.provider(kind);
      if (provider != null && kind != Kind.TRANSPORT) {
        ProviderContext context = contexts.apply(kind, provider.wireId());
        Protocol protocol = (Protocol) provider.create(context);
        all.add(new Service(kind, provider.name(), protocol, context, loop));
        if (kind == Kind.ROUTE) {
          route = new SharedRoute((RouteProtocol) protocol, otherTraffic);
        }
      }
    }
    self.setServices(all.stream().filter(s -> s.wireId() != 0).map(s -> s.code).toList());
    presence.publish(runs(Kind.PRESENCE) ? PresenceView.NOBODY : PresenceView.EVERYBODY);
  }

  public List<Service> all() {
    return all;
  }

  public PresenceView presence() {
    return presence;
  }

  public OtherTraffic otherTraffic() {
    return otherTraffic;
  }

  /** Returns the route provider as the app's messages and mail share it, or null if it is off. */
  public @Nullable SharedRoute route() {
    return route;
  }

  Distances distances() {
    return distances;
  }

  boolean isLeaf() {
    return isLeaf.getAsBoolean();
  }

  /**
   * Takes the tokens that are present besides those of the presence protocol, and the sleepers'.
   */
  void showRoles(Set<Long> present, Set<Long> asleep) {
    presence.setRoles(present, asleep);
    viewChanged(Kind.PRESENCE);
  }

  public boolean runs(Kind kind) {
    return selected.provider(kind) != null;
  }

  /** Returns an error that says how to get a provider of that kind. */
  public IllegalStateException missing(Kind kind) {
    return selected.missing(kind);
  }

  /** Returns the protocol of that type, or null if its kind is off. */
  public <T extends Protocol> @Nullable T find(Class<T> type) {
    for (Service service : all) {
      if (service.kind.type == type) {
        return type.cast(service.kind == Kind.ROUTE ? route : service.protocol);
      }
    }
    return null;
  }

  /** Returns the protocol of that type, or throws the error of {@link #missing}. */
  public <T extends Protocol> T require(Class<T> type) {
    T protocol = find(type);
    if (protocol == null) {
      throw missing(Kind.of(type));
    }
    return protocol;
  }

  public void tellAll(Consumer<Protocol> call) {
    all.forEach(service -> service.tell(call));
  }

  public void onWritable() {
    all.forEach(Service::onWritable);
  }

  public boolean areSettled() {
    return all.stream().allMatch(service -> service.protocol.isSettled());
  }

  /** Gives presence the tokens that this node has now. */
  public void announce() {
    PresenceProtocol protocol = find(PresenceProtocol.class);
    if (protocol != null) {
      protocol.announce(self.tokens(), self.runToken());
    }
  }

  /** Has the listener run on the protocol thread after each change of that kind's view. */
  public void onViewChanged(Kind kind, Runnable listener) {
    viewListeners.computeIfAbsent(kind, unused -> new ArrayList<>()).add(listener);
  }

  /** Notes a change. All those of one event are published together, once it is over. */
  public void viewChanged(Kind kind) {
    if (changedViews.isEmpty()) {
      loop.after(0, this::publishViews);
    }
    changedViews.add(kind);
  }

  public void publishViews() {
    Set<Kind> changed = EnumSet.copyOf(changedViews);
    changedViews.clear();
    if (changed.contains(Kind.PRESENCE)) {
      if (runs(Kind.PRESENCE)) {
        presence.publishWithRoles(require(PresenceProtocol.class).view());
      }
      tellAll(Protocol::onPresenceChanged);
    }
    changed.forEach(kind -> viewListeners.getOrDefault(kind, List.of()).forEach(loop::guard));
  }
}
