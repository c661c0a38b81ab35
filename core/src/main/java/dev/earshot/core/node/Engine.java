package dev.earshot.core.node;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.earshot.Diagnostics;
import dev.earshot.Earshot;
import dev.earshot.core.calls.Calls;
import dev.earshot.core.calls.KnownPeers;
import dev.earshot.core.calls.LookupCalls;
import dev.earshot.core.calls.NeighborCalls;
import dev.earshot.core.calls.PeerCalls;
import dev.earshot.core.calls.PresenceCalls;
import dev.earshot.core.calls.RoleCalls;
import dev.earshot.core.config.Kind;
import dev.earshot.core.config.LinkFacts;
import dev.earshot.core.config.Providers;
import dev.earshot.core.config.SelectedProviders;
import dev.earshot.core.config.Settings;
import dev.earshot.core.config.Setup;
import dev.earshot.core.io.Envelope;
import dev.earshot.core.io.Inbox;
import dev.earshot.core.io.Outbox;
import dev.earshot.core.link.BeaconInterval;
import dev.earshot.core.link.LinkSensor;
import dev.earshot.core.link.LinkTiming;
import dev.earshot.core.link.LocalRun;
import dev.earshot.core.link.Neighbor;
import dev.earshot.core.link.PeerLink;
import dev.earshot.core.link.UnicastPaths;
import dev.earshot.core.mail.MailCalls;
import dev.earshot.core.messages.MessageCalls;
import dev.earshot.core.messages.Topics;
import dev.earshot.core.metrics.Drops;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.role.Leaves;
import dev.earshot.core.role.RoleListener;
import dev.earshot.core.role.Roles;
import dev.earshot.core.schedule.Channel;
import dev.earshot.core.schedule.Scheduler;
import dev.earshot.core.security.Aliases;
import dev.earshot.core.security.KeyRing;
import dev.earshot.core.security.SealingKeys;
import dev.earshot.core.security.SignatureService;
import dev.earshot.core.service.FrameDispatcher;
import dev.earshot.core.service.LinkEvents;
import dev.earshot.core.service.PresenceView;
import dev.earshot.core.service.ProviderContext;
import dev.earshot.core.service.Services;
import dev.earshot.core.service.SignatureThrottle;
import dev.earshot.core.session.SealingPolicy;
import dev.earshot.core.session.Sessions;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Context;
import dev.earshot.spi.InterfaceSurvey;
import dev.earshot.spi.Protocol;
import dev.earshot.spi.Provider;
import dev.earshot.spi.RouteProtocol;
import dev.earshot.spi.StatusProtocol;
import dev.earshot.spi.Transport;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Builds a node's parts, and takes them from start to goodbye on the protocol thread. */
final class Engine {
  private static final int GOODBYES = 3;
  private static final int GOODBYES_IN_A_CROWD = 8;
  private static final int CROWD_NEIGHBORS = 24;

  /** How many datagrams may leave out of turn when a run ends. */
  private static final int LAST_DATAGRAMS = 4;

  private final Setup setup;
  private final Meters meters;
  private final ProtocolThread loop;
  private final LinkTiming timing;
  private final LocalRun self;
  private final SelectedProviders selected;
  private final Services services;
  private final Drops drops;
  private final SignatureService signatures;
  private final KeyRing keys;
  private final Outbox outbox;
  private final Scheduler scheduler;
  private final Transport transport;
  private final LinkSensor links;
  private final LinkEvents linkEvents;
  private final Roles roles;
  private final Calls calls;
  private final Beacons beacons;
  private final Inbox inbox;
  private @Nullable Sessions sessions;

  /** Hands over a transport that it creates, for the caller to close if the start fails. */
  Engine(Setup setup, Providers providers, Meters meters, Consumer<Transport> onCreated) {
    this.setup = setup;
    this.meters = meters;
    loop = new ProtocolThread(setup.host(), setup.warnings(), meters);
    timing = new LinkTiming(new BeaconInterval(setup.settings(), setup.warnings()));
    self = new LocalRun(setup.id(), new Aliases(setup), loop.random());
    selected = new SelectedProviders(setup, providers, self.aliases().isPrivate());
    services =
        new Services(loop, self, selected, timing::intervalNanos, () -> roles().leaves.isLeaf());
    drops = new Drops(meters);
    signatures = new SignatureService(setup, drops);
    keys = new KeyRing(setup);
    Envelope envelope = new Envelope(setup.network(), keys);
    outbox = new Outbox(loop, envelope, meters);
    Channel channel = new Channel(loop, timing::intervalNanos, meters, setup.warnings());
    scheduler =
        new Scheduler(loop, outbox, channel, meters, setup.warnings(), services::onWritable);
    transport = setup.given(Transport.class).orElseGet(() -> createTransport(onCreated));
    LinkFacts facts = LinkFacts.of(setup.settings(), transport, envelope.overhead());
    outbox.attach(transport, facts);
    channel.setFacts(facts);
    timing.interval().setFacts(facts, envelope.overhead());
    meters.gauge("beacon.interval.millis", () -> NANOSECONDS.toMillis(timing.intervalNanos()));
    calls = new Calls(setup, loop, meters);
    linkEvents = new LinkEvents(setup, providers, services, meters, this::roles);
    var paths = new UnicastPaths(loop, scheduler, timing, meters, setup.warnings());
    links = new LinkSensor(loop, scheduler, timing, drops, self, paths, linkEvents);
    boolean isLeaf = setup.settings().get(Leaves.SETTING);
    roles = new Roles(loop, self, scheduler, timing, links, new RoleEvents(), isLeaf);
    beacons = new Beacons(loop, scheduler, timing, links, services, roles, this::onBeaconInterval);
    SignatureThrottle throttle = new SignatureThrottle(loop, signatures, drops);
    FrameDispatcher frames =
        new FrameDispatcher(loop, self, links, services, throttle, scheduler, roles, drops);
    inbox = new Inbox(loop, envelope, meters, drops, setup.warnings(), self::isOwnRun, frames);
    services.create(this::contextFor);
    self.fitIntroduction(scheduler.maxFrame());
  }

  private Roles roles() {
    return roles;
  }

  private Transport createTransport(Consumer<Transport> onCreated) {
    Provider<?> provider = selected.provider(Kind.TRANSPORT);
    if (provider == null) {
      throw selected.missing(Kind.TRANSPORT);
    }
    Transport created = (Transport) provider.create(contextFor(Kind.TRANSPORT, 0));
    onCreated.accept(created);
    return created;
  }

  private ProviderContext contextFor(Kind kind, int wireId) {
    return new ProviderContext(
        kind, wireId, setup, meters, loop, self, timing, scheduler, signatures, services);
  }

  /** Opens the transport on the caller's thread, and returns the node for the app. */
  Earshot start() {
    Topics topics = new Topics(calls, loop, meters, setup.warnings());
    sessions = createSessions(topics);
    MailCalls mail = new MailCalls(setup, calls, loop, services, self, signatures.sealingKeys());
    Earshot node =
        new LocalNode(
            setup,
            calls,
            new PresenceCalls(calls, services),
            new PeerCalls(
                setup.id(), calls, loop, services, new KnownPeers(self, services, signatures)),
            new LookupCalls(setup, calls, loop, services),
            new MessageCalls(calls, services, topics, self, signatures, sessions, drops, meters),
            mail,
            new NeighborCalls(setup.host(), calls, services),
            new RoleCalls(calls, roles),
            signatures,
            links,
            this::diagnostics,
            () -> stop(mail));
    try {
      mail.open();
      transport.open(inbox);
    } catch (RuntimeException | Error e) {
      mail.close();
      throw e;
    }
    loop.execute(() -> beginFirstRun(calls::onReady));
    return node;
  }

  private @Nullable Sessions createSessions(Topics topics) {
    RouteProtocol route = services.find(RouteProtocol.class);
    if (route == null) {
      return null;
    }
    Context context = contextFor(Kind.ROUTE, 0);
    SealingKeys sealing = signatures.sealingKeys();
    StatusProtocol status = services.find(StatusProtocol.class);
    SealingPolicy policy = new SealingPolicy(context, sealing, status);
    Sessions created = new Sessions(context, route, sealing, policy, drops, topics);
    services.onViewChanged(Kind.PRESENCE, created::onPresenceChanged);
    return created;
  }

  private void beginFirstRun(Runnable onReady) {
    outbox.beginRun(self.run());
    services.announce();
    services.tellAll(Protocol::onStart);
    inbox.open();
    beacons.beginRun();
    new Readiness(loop, timing, links, services, onReady).await();
  }

  private Diagnostics diagnostics() {
    Map<String, String> settings = setup.settings().shown();
    settings.putAll(selected.shown());
    if (transport instanceof InterfaceSurvey survey) {
      settings.putAll(survey.choices());
    }
    settings.put("network", Settings.shown(setup.network()));
    settings.put("id", Settings.shown(setup.id().value()));
    return Diagnostics.of(
        settings,
        transport instanceof InterfaceSurvey survey ? survey.interfaces() : List.of(),
        links.neighbors().stream().map(Neighbor::state).toList(),
        inbox.ignoredSenders(),
        meters.snapshot(),
        setup.warnings().all());
  }

  /** Says goodbye and closes the transport. Safe from any thread but the protocol's. */
  private void stop(MailCalls mail) {
    try {
      mail.stopDelivering();
      loop.stop(this::sayGoodbye);
      services.presence().publish(PresenceView.NOBODY);
      links.clear();
      closeTransport();
    } finally {
      mail.close();
      meters.close();
    }
  }

  private void closeTransport() {
    try {
      transport.close();
    } catch (RuntimeException e) {
      loop.report(e);
    }
  }

  private void sayGoodbye() {
    roles.ownSleep.wake();
    services.tellAll(Protocol::onClose);
    scheduler.drain(LAST_DATAGRAMS);
    // Nodes that close together collide, and a closing node cannot wait for a turn.
    int goodbyes = links.neighbors().size() > CROWD_NEIGHBORS ? GOODBYES_IN_A_CROWD : GOODBYES;
    for (int i = 0; i < goodbyes; i++) {
      outbox.send(null, Envelope.GOODBYE, ByteBuffer.allocate(0));
    }
  }

  private void onBeaconInterval() {
    keys.refresh();
    if (sessions != null) {
      sessions.onBeaconInterval();
    }
    rotateAliases();
  }

  /** With new aliases, a private node looks like a newcomer, and its last run like a crash. */
  private void rotateAliases() {
    Aliases aliases = self.aliases();
    if (!aliases.isInUse()) {
      return;
    }
    if (aliases.rotateFriends(setup.host().wall())) {
      services.viewChanged(Kind.PRESENCE);
    }
    if (aliases.rotateOwn(setup.host().wall())) {
      scheduler.drain(LAST_DATAGRAMS);
      self.beginRun(loop.random());
      outbox.beginRun(self.run());
      links.beginRun();
      services.announce();
      beacons.beginRun();
    }
  }

  private final class RoleEvents implements RoleListener {
    @Override
    public void onLinkChanged(PeerLink link) {
      linkEvents.review(link);
    }

    @Override
    public void onSleepersChanged() {
      linkEvents.showRoles();
    }

    @Override
    public void onBeaconChanged() {
      beacons.sendSoon();
    }

    @Override
    public void onOwnSleep(boolean isAsleep) {
      linkEvents.showRoles();
      calls.setAsleep(isAsleep);
      if (!isAsleep) {
        beacons.onWake();
        scheduler.pairs().onWake();
      }
    }
  }
}
