package dev.earshot.rapid;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.ShortRun;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Tells the neighbours what this node holds. Beacons name the streams that {@link Mentions} picks.
 * For a while the beacon also carries a digest of all streams, by which a neighbour that was out of
 * reach finds that it should ask for gossip.
 */
final class Gossip {
  /**
   * With this few neighbours, a node may be the only source for one of them, so it gossips sooner.
   */
  private static final int MAX_SPARSE_NEIGHBORS = 3;

  private static final int HURRIED_MENTIONS = 3;
  private static final int HURRY_JITTERS = 8;
  private static final int DIGEST_BEACONS = 8;
  private static final int ANSWERING_DIGEST_BEACONS = 3;
  private static final int REQUESTS_TO_NEW_LINK = 2;

  /**
   * While fragments keep coming, digests differ though nothing is lost. Few requests for gossip are
   * then worth it.
   */
  private static final int BUSY_REQUEST_BEACONS = 10;

  private final Context context;
  private final FragmentStore store;
  private final long jitterNanos;
  private final long intervalNanos;
  private final SendAlarm hurry;
  private final SendAlarm answer;
  private final Counter gossips;
  private final Counter requests;
  private final Mentions mentions;
  private final Map<SenderStream, Integer> hurriedLeft = new LinkedHashMap<>();
  private final Map<Link, Integer> requestsLeft = new HashMap<>();
  private int digestsLeft;
  private long newsAt;
  private long askedAt;
  private long answeredAt;

  Gossip(Context context, FragmentStore store) {
    this.context = context;
    this.store = store;
    mentions = new Mentions(context);
    jitterNanos = context.stretched(RapidProvider.JITTER);
    intervalNanos = context.beaconInterval().toNanos();
    hurry = new SendAlarm(context, Priority.NORMAL, this::tellHurried);
    answer = new SendAlarm(context, Priority.NORMAL, this::tellAll);
    gossips = context.counter("rapid.frames.sent", "kind", "gossip");
    requests = context.counter("rapid.frames.sent", "kind", "survey");
    newsAt = context.nanos() - intervalNanos;
    askedAt = newsAt;
    answeredAt = newsAt;
  }

  boolean isSparse() {
    return context.links().size() <= MAX_SPARSE_NEIGHBORS;
  }

  /**
   * Notes a new fragment. One that is not passed on, or only to a few, cannot wait for a beacon.
   */
  void onNews(SenderStream stream, boolean passedOn) {
    mentions.onNews(stream);
    digestsLeft = DIGEST_BEACONS;
    newsAt = context.nanos();
    if (isSparse() || !passedOn) {
      hurriedLeft.put(stream, isSparse() ? HURRIED_MENTIONS : 1);
      hurrySoon();
    }
  }

  void onLinkUp(Link link) {
    requestsLeft.put(link, REQUESTS_TO_NEW_LINK);
    digestsLeft = DIGEST_BEACONS;
  }

  /** A neighbour that names streams waits to see that this node's digest agrees. */
  void onGossip() {
    digestsLeft = Math.max(digestsLeft, ANSWERING_DIGEST_BEACONS);
  }

  void onLinkDown(Link link) {
    mentions.forget(link);
    requestsLeft.remove(link);
  }

  void onBeaconInterval() {
    tell(mentions.next());
    if (!store.nonEmpty().isEmpty() && context.links().stream().anyMatch(Link::isInDoubt)) {
      digestsLeft = DIGEST_BEACONS;
    } else if (digestsLeft > 0) {
      digestsLeft--;
    }
  }

  void writeBeacon(ByteBuffer out) {
    if ((digestsLeft > 0 || !mentions.isEmpty()) && !store.nonEmpty().isEmpty()) {
      out.putInt(store.digest());
    }
  }

  void onDigest(Link from, int digest) {
    if (digest == store.digest()) {
      mentions.onAgreement(from);
      requestsLeft.remove(from);
      return;
    }
    long now = context.nanos();
    long pause =
        now - newsAt < intervalNanos ? BUSY_REQUEST_BEACONS * intervalNanos : intervalNanos / 2;
    if (!requestsLeft.containsKey(from) && now - askedAt < pause) {
      return;
    }
    requestsLeft.computeIfPresent(from, (link, left) -> left > 1 ? left - 1 : null);
    askedAt = now;
    if (context.multicast(Frames.gossipRequest(ShortRun.of(from.run())), Priority.NORMAL)) {
      requests.increment();
    }
  }

  /** Answers all who ask within a moment at once, and twice in a beacon interval at most. */
  void onRequest() {
    answer.within(Math.max(jitterNanos, answeredAt + intervalNanos / 2 - context.nanos()));
  }

  private void tellAll() {
    answeredAt = context.nanos();
    tell(store.nonEmpty());
  }

  private void hurrySoon() {
    if (!hurry.isSet()) {
      hurry.within(
          HURRY_JITTERS * jitterNanos + context.random().nextLong(HURRY_JITTERS * jitterNanos));
    }
  }

  private void tellHurried() {
    tell(hurriedLeft.keySet());
    hurriedLeft.replaceAll((stream, left) -> left - 1);
    hurriedLeft.values().removeIf(left -> left == 0);
    if (!hurriedLeft.isEmpty()) {
      hurrySoon();
    }
  }

  private void tell(Collection<SenderStream> streams) {
    if (context.links().isEmpty() || streams.isEmpty()) {
      return;
    }
    for (ByteBuffer frame : Frames.gossip(streams, context.maxFrame())) {
      if (context.multicast(frame, Priority.NORMAL)) {
        gossips.increment();
      }
    }
  }
}
