package dev.earshot.rapid;

import dev.earshot.toolkit.wire.ShortRun;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Tells the neighbours what this node holds. A stream with news is named in the next few beacons.
 * For a while the beacon also carries a digest of all streams, by which a neighbour that was out of
 * reach finds that it should ask for a survey.
 */
final class Gossip {
  /** A node with few neighbours may be the only source that one of them has. */
  private static final int SPARSE = 3;

  private static final int MENTIONS_AMONG_NEIGHBORS = 16;
  private static final int MIN_MENTIONS = 2;
  private static final int MAX_MENTIONS = 8;
  private static final int HURRIED_MENTIONS = 3;
  private static final int HURRY_JITTERS = 8;
  private static final int DIGEST_BEACONS = 8;
  private static final int SURVEYS_OF_NEW_LINK = 2;

  /** While pieces keep coming, digests differ for no fault. Few surveys are then worth it. */
  private static final int BUSY_SURVEY_BEACONS = 10;

  private final Context context;
  private final Store store;
  private final long jitter;
  private final long interval;
  private final Alarm hurry;
  private final Alarm answer;
  private final Counter gossips;
  private final Counter surveys;
  private final Map<Stream, Integer> mentionsLeft = new LinkedHashMap<>();
  private final Map<Stream, Integer> hurriedLeft = new LinkedHashMap<>();
  private final Map<Link, Integer> surveysLeft = new HashMap<>();
  private int digestsLeft;
  private long newsAt;
  private long askedAt;
  private long answeredAt;

  Gossip(Context context, Store store) {
    this.context = context;
    this.store = store;
    jitter = context.get(RapidProvider.JITTER).toNanos();
    interval = context.beaconInterval().toNanos();
    hurry = new Alarm(context, this::tellHurried);
    answer = new Alarm(context, this::tellAll);
    gossips = context.counter("rapid.frames.sent", "kind", "gossip");
    surveys = context.counter("rapid.frames.sent", "kind", "survey");
    newsAt = context.nanos() - interval;
    askedAt = newsAt;
    answeredAt = newsAt;
  }

  boolean isSparse() {
    return context.links().size() <= SPARSE;
  }

  /** Notes a new piece. One that is not passed on, or only to a few, cannot wait for a beacon. */
  void onNews(Stream stream, boolean passedOn) {
    int mentions = MENTIONS_AMONG_NEIGHBORS / Math.max(1, context.links().size());
    mentionsLeft.put(stream, Math.max(MIN_MENTIONS, Math.min(MAX_MENTIONS, mentions)));
    digestsLeft = DIGEST_BEACONS;
    newsAt = context.nanos();
    if (isSparse() || !passedOn) {
      hurriedLeft.put(stream, isSparse() ? HURRIED_MENTIONS : 1);
      hurrySoon();
    }
  }

  void onLinkUp(Link link) {
    surveysLeft.put(link, SURVEYS_OF_NEW_LINK);
    digestsLeft = DIGEST_BEACONS;
  }

  void onLinkDown(Link link) {
    surveysLeft.remove(link);
  }

  void onBeaconInterval() {
    mention(mentionsLeft);
    if (!store.stocked().isEmpty() && context.links().stream().anyMatch(Link::isInDoubt)) {
      digestsLeft = DIGEST_BEACONS;
    } else if (digestsLeft > 0) {
      digestsLeft--;
    }
  }

  void writeBeacon(ByteBuffer out) {
    if (digestsLeft > 0 && !store.stocked().isEmpty()) {
      out.putInt(store.digest());
    }
  }

  void onDigest(Link from, int digest) {
    long now = context.nanos();
    long pause = now - newsAt < interval ? BUSY_SURVEY_BEACONS * interval : interval / 2;
    if (!surveysLeft.containsKey(from) && now - askedAt < pause) {
      return;
    }
    if (digest == store.digest()) {
      surveysLeft.remove(from);
      return;
    }
    surveysLeft.computeIfPresent(from, (link, left) -> left > 1 ? left - 1 : null);
    askedAt = now;
    if (context.multicast(Frames.survey(ShortRun.of(from.run())), Priority.NORMAL)) {
      surveys.increment();
    }
  }

  /** Answers all who ask within a moment at once, and twice in a beacon interval at most. */
  void onSurvey() {
    answer.within(Math.max(jitter, answeredAt + interval / 2 - context.nanos()));
  }

  private void tellAll() {
    answeredAt = context.nanos();
    tell(store.stocked());
  }

  private void hurrySoon() {
    if (!hurry.isSet()) {
      hurry.within(HURRY_JITTERS * jitter + context.random().nextLong(HURRY_JITTERS * jitter));
    }
  }

  private void tellHurried() {
    mention(hurriedLeft);
    if (!hurriedLeft.isEmpty()) {
      hurrySoon();
    }
  }

  private void mention(Map<Stream, Integer> timesLeft) {
    if (!timesLeft.isEmpty()) {
      tell(timesLeft.keySet());
      timesLeft.replaceAll((stream, left) -> left - 1);
      timesLeft.values().removeIf(left -> left == 0);
    }
  }

  private void tell(Collection<Stream> streams) {
    if (context.links().isEmpty()) {
      return;
    }
    for (ByteBuffer frame : Frames.gossip(streams, context.maxFrame())) {
      if (context.multicast(frame, Priority.NORMAL)) {
        gossips.increment();
      }
    }
  }
}
