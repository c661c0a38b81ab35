package dev.earshot.core.service;

import dev.earshot.core.config.Providers;
import dev.earshot.core.config.Setup;
import dev.earshot.core.link.Introduction;
import dev.earshot.core.link.LinkSensor;
import dev.earshot.core.link.PeerLink;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.role.Roles;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Link;
import dev.earshot.spi.Protocol;
import dev.earshot.spi.Text;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** Passes links on to the protocols, and warns of neighbours that do not fit this node. */
public final class LinkEvents implements LinkSensor.Listener {
  private final Setup setup;
  private final Providers providers;
  private final Services services;
  private final AtomicLong up = new AtomicLong();
  private final Counter lost;
  private final Supplier<Roles> roles;

  /**
   * The links over which presence does not run. They prove their neighbour present all the same.
   */
  private final Set<PeerLink> sideLinks = new HashSet<>();

  public LinkEvents(
      Setup setup, Providers providers, Services services, Meters meters, Supplier<Roles> roles) {
    this.roles = roles;
    this.setup = setup;
    this.providers = providers;
    this.services = services;
    this.lost = meters.counter("links.lost");
    meters.gauge("links", up::get);
  }

  @Override
  public void introducing() {
    roles.get().onIntroduction();
    services.tellAll(Protocol::onIntroduction);
  }

  @Override
  public void up(PeerLink link) {
    up.incrementAndGet();
    services.distances().onLinkUp(link);
    if (setup.id().equals(link.introduction.name())) {
      setup
          .warnings()
          .once(
              "id clash",
              "Id clash: the node at %s also runs as %s. Give each node an id of its own."
                  .formatted(link.neighbor.address(), Text.quote(setup.id().value())));
    }
    for (Service service : services.all()) {
      for (int theirs : link.introduction.services()) {
        if (service.wireId() != 0
            && service.kind.owns(Introduction.wireIdOf(theirs))
            && theirs != service.code) {
          warnOfMismatch(link, service, theirs);
        }
      }
    }
    roles.get().onLinkUp(link);
    review(link);
  }

  /** Shows the link to just those protocols that may use it now. */
  public void review(PeerLink link) {
    if (link.isUp()) {
      boolean isSideLink = roles.get().leaves.isSideLink(link);
      services.all().forEach(service -> service.review(link, isSideLink));
      if (isSideLink ? sideLinks.add(link) : sideLinks.remove(link)) {
        showRoles();
      }
    }
  }

  /** Has presence show the sleepers, and the neighbours behind side links. */
  public void showRoles() {
    Roles now = roles.get();
    Set<Long> present = now.sleepers.keptPresent();
    sideLinks.forEach(link -> Arrays.stream(link.nameTokens()).forEach(present::add));
    Set<Long> asleep = now.sleepers.asleep();
    if (now.ownSleep.isAsleep()) {
      asleep.add(setup.id().fingerprint());
    }
    services.showRoles(present, asleep);
  }

  @Override
  public void down(PeerLink link, Link.End end) {
    up.decrementAndGet();
    services.distances().onLinkDown(link);
    if (end == Link.End.LOST) {
      lost.increment();
    }
    services.all().forEach(service -> service.onLinkDown(link, end));
    if (sideLinks.remove(link)) {
      showRoles();
    }
    roles.get().onLinkDown();
  }

  private void warnOfMismatch(PeerLink link, Service ours, int theirs) {
    String kind = ours.kind.key();
    boolean isSameProvider = Introduction.wireIdOf(theirs) == ours.wireId();
    String difference =
        isSameProvider
            ? "%s=%s in another shape than this node's (%s)"
                .formatted(kind, ours.name, ours.protocol.shape())
            : "%s=%s, and this node %s=%s"
                .formatted(
                    kind,
                    providers.nameOf(ours.kind, Introduction.wireIdOf(theirs)),
                    kind,
                    ours.name);
    setup
        .warnings()
        .once(
            (isSameProvider ? "shape " : "mismatch ") + kind,
            "The neighbour %s is incompatible: it runs %s. Give every node the same %s settings."
                .formatted(Text.quote(link.toString()), difference, kind));
  }
}
