package dev.earshot.core.service;

import dev.earshot.core.config.Providers;
import dev.earshot.core.config.Setup;
import dev.earshot.core.link.Introduction;
import dev.earshot.core.link.LinkSensor;
import dev.earshot.core.link.PeerLink;
import dev.earshot.core.metrics.Meters;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Link;
import dev.earshot.spi.Protocol;
import dev.earshot.spi.Text;
import java.util.concurrent.atomic.AtomicLong;

/** Passes links on to the protocols, and warns of neighbours that do not fit this node. */
public final class LinkEvents implements LinkSensor.Listener {
  private final Setup setup;
  private final Providers providers;
  private final Services services;
  private final AtomicLong up = new AtomicLong();
  private final Counter lost;

  public LinkEvents(Setup setup, Providers providers, Services services, Meters meters) {
    this.setup = setup;
    this.providers = providers;
    this.services = services;
    this.lost = meters.counter("links.lost");
    meters.gauge("links", up::get);
  }

  @Override
  public void introducing() {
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
      service.onLinkUp(link);
    }
  }

  @Override
  public void down(PeerLink link, Link.End end) {
    up.decrementAndGet();
    services.distances().onLinkDown(link);
    if (end == Link.End.LOST) {
      lost.increment();
    }
    services.all().forEach(service -> service.onLinkDown(link, end));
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
