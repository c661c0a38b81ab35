package dev.earshot.route;

import dev.earshot.toolkit.time.Backoff;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.NodeId;
import dev.earshot.spi.Context;
import dev.earshot.toolkit.time.Alarm;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A peer for which messages wait: its channels, whether it is there, and the search for it. */
final class Destination {
  private static final long NEAR_WAIT = MILLISECONDS.toNanos(150);
  private static final Backoff FAR_WAIT = new Backoff(MILLISECONDS.toNanos(600), SECONDS.toNanos(8));

  /** After this long without a word, a new route is sought though no break was reported. */
  private static final long DEAD_ROUTE = SECONDS.toNanos(4);

  final NodeId id;
  final long address;

  private final Sender sender;
  private final Context context;
  private final Alarm search;
  private final Map<Long, Channel> channels = new LinkedHashMap<>();
  private boolean present;
  private int attempts;
  private long routeTrustedAt;

  Destination(Sender sender, NodeId id) {
    this.sender = sender;
    this.context = sender.context;
    this.id = id;
    address = id.fingerprint();
    search = new Alarm(context, this::searchAgain);
    present = isPresent();
    routeTrustedAt = context.nanos();
  }

  Channel channel(long key, Body first) {
    return channels.computeIfAbsent(key, unused -> new Channel(sender, this, key, first));
  }

  void remove(long key, Channel channel) {
    channels.remove(key, channel);
    if (channels.isEmpty()) {
      search.cancel();
      sender.remove(this);
    }
  }

  /** The gate: nothing is sent to a peer, and no route is sought, while this is false. */
  boolean isPresent() {
    return address == sender.router.self
        || sender.router.isNeighbor(address)
        || context.isPresent(id);
  }

  /** Tells whether there is a route, and else has one sought. */
  boolean findRoute() {
    if (sender.router.hasRoute(address)) {
      return true;
    }
    if (!search.isSet()) {
      sender.discovery.seek(address, attempts);
      long wait = attempts == 0 ? NEAR_WAIT : FAR_WAIT.delayNanos(attempts - 1);
      search.within(wait + context.random().nextLong(NEAR_WAIT));
      attempts++;
    }
    routeTrustedAt = context.nanos();
    return false;
  }

  /** Learns that a channel has waited in vain. */
  void onSilence() {
    if (context.nanos() - routeTrustedAt > DEAD_ROUTE) {
      routeTrustedAt = context.nanos();
      sender.discovery.seek(address, ++attempts);
    }
  }

  void onStatus(Status status) {
    attempts = 0;
    search.cancel();
    routeTrustedAt = context.nanos();
    Channel channel = channels.get(status.channel());
    if (channel != null) {
      channel.onStatus(status);
    }
  }

  void onPresenceChanged() {
    boolean was = present;
    present = isPresent();
    if (present && !was) {
      attempts = 0;
      search.cancel();
      resume();
    }
  }

  /** Has the channels go on, after a change of route that may have cost packets. */
  void resume() {
    routeTrustedAt = context.nanos();
    List.copyOf(channels.values()).forEach(Channel::resume);
  }

  private void searchAgain() {
    if (!sender.router.hasRoute(address)) {
      resume();
    }
  }
}
