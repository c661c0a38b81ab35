package dev.earshot.core.service;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.core.config.Kind;
import dev.earshot.core.config.LinkFacts;
import dev.earshot.core.config.Setup;
import dev.earshot.core.link.LinkTiming;
import dev.earshot.core.link.LocalRun;
import dev.earshot.core.link.Neighbor;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.schedule.Lane;
import dev.earshot.core.schedule.Scheduler;
import dev.earshot.core.security.SignatureService;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.spi.Origin;
import dev.earshot.spi.Sealer;
import dev.earshot.spi.Setting;
import dev.earshot.spi.Signatures;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The node as one provider sees it. */
public final class ProviderContext implements Context {
  final int wireId;

  private final Setup setup;
  private final Meters meters;
  private final ProtocolThread loop;
  private final LocalRun self;
  private final LinkTiming timing;
  private final Scheduler scheduler;
  private final SignatureService signatures;
  private final Services services;
  private final Kind kind;
  private final List<Link> links = new ArrayList<>();
  private @Nullable List<Link> snapshot;
  private boolean wasRefused;

  public ProviderContext(
      Kind kind,
      int wireId,
      Setup setup,
      Meters meters,
      ProtocolThread loop,
      LocalRun self,
      LinkTiming timing,
      Scheduler scheduler,
      SignatureService signatures,
      Services services) {
    this.setup = setup;
    this.meters = meters;
    this.loop = loop;
    this.self = self;
    this.timing = timing;
    this.scheduler = scheduler;
    this.signatures = signatures;
    this.services = services;
    this.kind = kind;
    this.wireId = wireId;
  }

  void addLink(Link link) {
    links.add(link);
    snapshot = null;
  }

  void removeLink(Link link) {
    snapshot = null;
    links.remove(link);
  }

  /** Tells whether a frame was refused since the last call. */
  boolean takeRefusal() {
    boolean refused = wasRefused;
    wasRefused = false;
    return refused;
  }

  @Override
  public <T> T get(Setting<T> setting) {
    return setup.settings().get(setting);
  }

  @Override
  public long statedBitsPerSecond() {
    return LinkFacts.statedRate(setup.settings());
  }

  @Override
  public <T> Optional<T> given(Class<T> type) {
    return setup.given(type);
  }

  @Override
  public Counter counter(String name, String... tags) {
    return meters.counter(name, tags);
  }

  @Override
  public void gauge(String name, LongSupplier value, String... tags) {
    meters.gauge(name, value, tags);
  }

  @Override
  public void warnOnce(String topic, String message) {
    setup.warnings().once(kind.key() + " " + topic, message);
  }

  @Override
  public long nanos() {
    return loop.nanos();
  }

  @Override
  public Instant wall() {
    return setup.host().wall();
  }

  @Override
  public RandomGenerator random() {
    return loop.random();
  }

  @Override
  public Subscription after(long delayNanos, Runnable task) {
    return loop.after(delayNanos, task);
  }

  @Override
  public Origin self() {
    return self.origin();
  }

  @Override
  public Duration beaconInterval() {
    return Duration.ofNanos(timing.intervalNanos());
  }

  @Override
  public List<Link> links() {
    if (snapshot == null) {
      snapshot = List.copyOf(links);
    }
    return snapshot;
  }

  @Override
  public int maxFrame() {
    return scheduler.maxFrame();
  }

  @Override
  public int preferredFrame() {
    return scheduler.preferredFrame();
  }

  @Override
  public boolean multicast(ByteBuffer frame, Priority priority) {
    return noted(scheduler.send(null, Lane.of(priority, false), wireId, frame));
  }

  @Override
  public boolean unicast(Link to, ByteBuffer frame, Priority priority) {
    return !to.isUp()
        || noted(scheduler.send(neighborOf(to), Lane.of(priority, true), wireId, frame));
  }

  @Override
  public Subscription whenSendable(@Nullable Link to, Priority priority, Runnable task) {
    if (to == null) {
      return scheduler.whenSendable(null, Lane.of(priority, false), task);
    }
    Runnable whileUp =
        () -> {
          if (to.isUp()) {
            task.run();
          }
        };
    return to.isUp()
        ? scheduler.whenSendable(neighborOf(to), Lane.of(priority, true), whileUp)
        : () -> {};
  }

  @Override
  public boolean isSendable(@Nullable Link to) {
    return scheduler.isSendable(neighborOf(to));
  }

  @Override
  public long roundNanos() {
    return scheduler.roundNanos();
  }

  @Override
  public boolean isSet(Setting<?> setting) {
    return setup.settings().isSet(setting);
  }

  @Override
  public double stretch() {
    return timing.facts().stretch();
  }

  @Override
  public long dutyWaitNanos(long bytes) {
    return scheduler.dutyWaitNanos(bytes);
  }

  @Override
  public boolean isLeaf() {
    return services.isLeaf();
  }

  @Override
  public boolean isAsleep(NodeId id) {
    return services.presence().isAsleep(id);
  }

  @Override
  public boolean isAnyAsleep() {
    return services.presence().isAnyAsleep();
  }

  private static @Nullable Neighbor neighborOf(@Nullable Link link) {
    return link == null ? null : ((ServiceLink) link).link.neighbor;
  }

  private boolean noted(boolean accepted) {
    services.otherTraffic().onFrame(kind);
    wasRefused |= !accepted;
    return accepted;
  }

  @Override
  public Signatures signatures() {
    return signatures;
  }

  @Override
  public Sealer sealer() {
    return signatures.sealer();
  }

  @Override
  public boolean hasPresence() {
    return services.runs(Kind.PRESENCE);
  }

  @Override
  public boolean isPresent(NodeId id) {
    return services.presence().isPresent(id);
  }

  @Override
  public boolean isPresent(Origin origin) {
    return services.presence().isPresent(origin);
  }

  @Override
  public Predicate<NodeId> presenceSnapshot() {
    return services.presence().snapshot();
  }

  @Override
  public OptionalInt distanceTo(NodeId id) {
    return services.presence().distanceTo(id);
  }

  @Override
  public void noteDistance(long fingerprint, int hops) {
    services.distances().note(fingerprint, hops, true);
  }

  @Override
  public void noteRoute(long fingerprint, int hops) {
    services.distances().note(fingerprint, hops, false);
  }

  @Override
  public void announceRun() {
    if (self.announceRun()) {
      services.announce();
    }
  }

  @Override
  public void viewChanged() {
    services.viewChanged(kind);
  }
}
