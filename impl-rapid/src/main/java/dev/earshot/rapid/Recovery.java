package dev.earshot.rapid;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.Ranges;
import dev.earshot.toolkit.wire.ShortRun;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Asks for the fragments that this node lacks, and serves the neighbours that ask. */
final class Recovery {
  private static final int MAX_OPEN_REQUESTS = Limits.NODES;

  /** After so many tries the neighbour that told of a gap most likely has it too. */
  private static final int NAMED_TRIES = 8;

  /** A hint takes the back-off back to where it was after so many tries. */
  private static final int TRIES_AFTER_HINT = 14;

  private static final int TRIES_PER_DOUBLING = 3;

  private static final int WAIT_JITTERS = 6;
  private static final int MAX_WAIT_JITTERS = 96;
  private static final int WAIT_ROUNDS = 4;
  private static final int MAX_BACKOFF = 16;
  private static final int FRAGMENTS_PER_REQUEST = 32;

  /** The request for one stream's missing fragments. */
  private final class OpenRequest {
    final SendAlarm alarm;
    Link repairer;
    int tries;
    long hintedAt = context.nanos();

    OpenRequest(SenderStream stream, Link repairer) {
      this.repairer = repairer;
      alarm = new SendAlarm(context, Priority.NORMAL, () -> ask(stream, this));
    }

    void askLater() {
      long rounds = WAIT_ROUNDS * context.roundNanos();
      alarm.within(
          retry.jitteredNanos(tries / TRIES_PER_DOUBLING, context.random())
              + new Backoff(rounds, MAX_BACKOFF * rounds).delayNanos(tries / TRIES_PER_DOUBLING));
    }
  }

  private final Context context;
  private final CastingQueue casting;
  private final Backpressure backpressure;
  private final Backoff retry;
  private final long retentionNanos;
  private final Counter requests;
  private final Map<SenderStream, OpenRequest> open = new HashMap<>();

  Recovery(Context context, CastingQueue casting, Backpressure backpressure) {
    this.backpressure = backpressure;
    this.context = context;
    this.casting = casting;
    long jitter = context.stretched(RapidProvider.JITTER);
    retentionNanos = Retention.nanos(context);
    retry = new Backoff(WAIT_JITTERS * jitter, MAX_WAIT_JITTERS * jitter);
    requests = context.counter("rapid.frames.sent", "kind", "request");
  }

  /** Learns that a neighbour holds that number, and so perhaps the missing ones up to it. */
  void onHint(SenderStream stream, long number, Link from) {
    if (!stream.missing.hasAnyUpTo(number)) {
      return;
    }
    OpenRequest request = open.get(stream);
    if (request != null) {
      request.repairer = from;
      request.hintedAt = context.nanos();
      request.tries = Math.min(request.tries, TRIES_AFTER_HINT);
    } else if (open.size() < MAX_OPEN_REQUESTS) {
      request = new OpenRequest(stream, from);
      open.put(stream, request);
      request.askLater();
    }
  }

  /** Learns that a missing fragment has come, so that asking is worth it. */
  void onRepaired(SenderStream stream) {
    OpenRequest request = open.get(stream);
    if (request != null && request.tries > 0) {
      request.tries = 0;
      request.askLater();
    }
  }

  void serve(SenderStream stream, Ranges wanted, boolean named) {
    List<StoredFragment> found = new ArrayList<>();
    wanted.forEach(
        (start, end) ->
            stream.stored.subMap(start, end).values().stream()
                .limit(FRAGMENTS_PER_REQUEST - found.size())
                .forEachOrdered(found::add));
    found.forEach(held -> casting.repair(held, named));
    if (found.size() == FRAGMENTS_PER_REQUEST) {
      backpressure.onBacklog(found.get(FRAGMENTS_PER_REQUEST - 1));
    }
  }

  /**
   * Names a repairer, which spares the others from answering, and asks anyone in between. It goes
   * on until what the last hint spoke of has expired.
   */
  private void ask(SenderStream stream, OpenRequest request) {
    if (stream.missing.isEmpty() || context.nanos() - request.hintedAt >= retentionNanos) {
      open.remove(stream);
      return;
    }
    boolean named =
        request.tries < NAMED_TRIES && request.tries % 2 == 0 && request.repairer.isUp();
    int repairer = named ? ShortRun.of(request.repairer.run()) : Frames.ANYONE;
    if (context.multicast(Frames.request(repairer, stream, context.maxFrame()), Priority.NORMAL)) {
      requests.increment();
    }
    request.tries++;
    request.askLater();
  }
}
