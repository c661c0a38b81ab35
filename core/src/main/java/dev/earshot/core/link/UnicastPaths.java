package dev.earshot.core.link;

import dev.earshot.core.metrics.Meters;
import dev.earshot.core.metrics.Warnings;
import dev.earshot.core.schedule.Scheduler;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Text;
import java.util.concurrent.atomic.AtomicLong;

/** Makes each neighbour's {@link UnicastPath}, and tells the app of dead ones. */
public final class UnicastPaths {
  private static final String WARNING =
      "Unicast to the neighbour %s at %s goes unanswered although multicast works, so its"
          + " datagrams now go by multicast. The likely cause is a firewall, client isolation on"
          + " the access point, or a route that leads elsewhere. Unicast would be faster: let it"
          + " pass between the two hosts, on any port of the app.";

  private final ProtocolThread loop;
  private final Scheduler scheduler;
  private final LinkTiming timing;
  private final Warnings warnings;
  private final Counter unanswered;
  private final AtomicLong fallbacks = new AtomicLong();

  public UnicastPaths(
      ProtocolThread loop,
      Scheduler scheduler,
      LinkTiming timing,
      Meters meters,
      Warnings warnings) {
    this.loop = loop;
    this.scheduler = scheduler;
    this.timing = timing;
    this.warnings = warnings;
    unanswered = meters.counter("unicast.unanswered");
    meters.gauge("unicast.fallbacks", fallbacks::get);
  }

  UnicastPath to(Neighbor neighbor) {
    return new UnicastPath(loop, scheduler, timing, this, neighbor);
  }

  void onFallback() {
    unanswered.increment();
    fallbacks.incrementAndGet();
  }

  void onEveryAddressUnanswered(Neighbor neighbor) {
    warnings.once(
        "unicast unanswered",
        WARNING.formatted(Text.quote(String.valueOf(neighbor.link())), neighbor.address()));
  }

  void onFallbackEnded() {
    fallbacks.decrementAndGet();
  }
}
