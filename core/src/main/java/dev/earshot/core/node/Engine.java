package dev.earshot.core.node;

import dev.earshot.Diagnostics;
import dev.earshot.Earshot;
import dev.earshot.core.calls.Calls;
import dev.earshot.core.calls.KnownPeers;
import dev.earshot.core.calls.LookupCalls;
import dev.earshot.core.calls.NeighborCalls;
import dev.earshot.core.calls.PeerCalls;
import dev.earshot.core.calls.PresenceCalls;
import dev.earshot.core.config.Kind;
import dev.earshot.core.config.Providers;
import dev.earshot.core.config.SelectedProviders;
import dev.earshot.core.config.Settings;
import dev.earshot.core.config.Setup;
import dev.earshot.core.io.Envelope;
import dev.earshot.core.io.Inbox;
import dev.earshot.core.io.Outbox;
import dev.earshot.core.link.LinkSensor;
import dev.earshot.core.link.LinkTiming;
import dev.earshot.core.link.LocalRun;
import dev.earshot.core.link.Neighbor;
import dev.earshot.core.link.UnicastPaths;
import dev.earshot.core.mail.MailCalls;
import dev.earshot.core.messages.MessageCalls;
import dev.earshot.core.messages.Topics;
import dev.earshot.core.metrics.Drops;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.schedule.Channel;
import dev.earshot.core.schedule.Scheduler;
import dev.earshot.core.security.Aliases;
import dev.earshot.core.security.KeyRing;
import dev.earshot.core.security.SignatureService;
import dev.earshot.core.service.FrameDispatcher;
import dev.earshot.core.service.LinkEvents;
import dev.earshot.core.service.PresenceView;
import dev.earshot.core.service.ProviderContext;
import dev.earshot.core.service.Services;
import dev.earshot.core.service.SignatureThrottle;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.InterfaceSurvey;
import dev.earshot.spi.Protocol;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Transport;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;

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
  private final Beacons beacons;
  private final Inbox inbox;

  /** Nothing is open until {@link #start}. */
  Engine(Setup setup, Providers providers, Meters meters) {
    this.setup = setup;
    this.meters = meters;
    loop = new ProtocolThread(setup.host(), setup.warnings(), meters);
    timing = new LinkTiming(setup.settings().get(LinkTiming.BEACON_INTERVAL).toNanos());
    self = new LocalRun(setup.id(), new Aliases(setup), loop.random());
    selected = new SelectedProviders(setup, providers, self.aliases().isPrivate());
    services = new Services(loop, self, selected, timing.intervalNanos());
    drops = new Drops(meters);
    signatures = new SignatureService(setup, drops);
    keys = new KeyRing(setup);
    Envelope envelope = new Envelope(setup.network(), keys);
    outbox = new Outbox(loop, envelope, meters);
    Channel channel = new Channel(loop, timing.intervalNanos(), meters, setup.warnings());
    scheduler = new Scheduler(loop, outbox, channel, meters, services::onWritable);
    transport = setup.given(Transport.class).orElseGet(this::createTransport);
    outbox.attach(transport);
    long rate = setup.settings().get(Channel.RATE).orElseGet(transport::bitsPerSecond);
    if (rate > 0) {
      channel.setRate(rate);
    }
    LinkEvents events = new LinkEvents(setup, providers, services, meters);
    var paths = new UnicastPaths(loop, scheduler, timing, meters, setup.warnings());
    links = new LinkSensor(loop, scheduler, timing, drops, self, paths, events);
    beacons = new Beacons(loop, scheduler, timing, links, services, this::onBeaconInterval);
    SignatureThrottle throttle = new SignatureThrottle(loop, signatures, drops);
    FrameDispatcher frames =
        new FrameDispatcher(loop, self, links, services, throttle, scheduler, drops);
    inbox = new Inbox(loop, envelope, meters, drops, setup.warnings(), self::isOwnRun, frames);
    services.create(this::contextFor);
    self.fitIntroduction(scheduler.maxFrame());
  }

  private Transport createTransport() {
    Provider<?> provider = selected.provider(Kind.TRANSPORT);
    if (provider == null) {
      throw selected.missing(Kind.TRANSPORT);
    }
    return (Transport) provider.create(contextFor(Kind.TRANSPORT, 0));
  }

  private ProviderContext contextFor(Kind kind, int wireId) {
    return new ProviderContext(
        kind, wireId, setup, meters, loop, self, timing, scheduler, signatures, services);
  }

  /** Opens the transport on the caller's thread, and returns the node for the app. */
  Earshot start() {
    Calls calls = new Calls(setup, loop, meters);
    MailCalls mail = new MailCalls(setup, calls, loop, services, self, signatures.sealer());
    Earshot node =
        new LocalNode(
            setup,
            calls,
            new PresenceCalls(calls, services),
            new PeerCalls(
                setup.id(), calls, loop, services, new KnownPeers(self, services, signatures)),
            new LookupCalls(setup, calls, loop, services),
            new MessageCalls(calls, services, topics(calls), self, signatures, drops, meters),
            mail,
            new NeighborCalls(setup.host(), calls, services),
            signatures,
            links,
            this::diagnostics,
            () -> stop(mail));
    try {
      mail.open();
      transport.open(inbox);
    } catch (RuntimeException | LinkageError e) {
      mail.close();
      if (setup.given(Transport.class).isEmpty()) { // The builder closes the app's.
        loop.guard(transport::close);
      }
      throw e;
    }
    loop.execute(() -> beginFirstRun(calls::onReady));
    return node;
  }

  private Topics topics(Calls calls) {
    return new Topics(calls, loop, meters, setup.warnings());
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
}
