package dev.earshot.lookup;

import static java.util.concurrent.TimeUnit.HOURS;

import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.table.BoundedMap;

/**
 * Tells a neighbour whose link comes back that its branch has ended. After a short outage the link
 * may have gone down at this end alone, and a repair is not announced as a new round is.
 */
final class LostBranches {
  private final Channels channels;
  private final BoundedMap<Long, Round> roundByRun;

  LostBranches(Context context, Channels channels) {
    this.channels = channels;
    roundByRun = new BoundedMap<>(Limits.NEIGHBORS, HOURS.toNanos(1), context::nanos);
  }

  void add(Link branch, Round round) {
    roundByRun.put(branch.run(), round);
  }

  void onLinkUp(Link link) {
    Round round = roundByRun.get(link.run());
    if (round != null) {
      roundByRun.remove(link.run());
      channels.send(link, round.message(MessageTypes.DETACH).toBuffer());
    }
  }
}
