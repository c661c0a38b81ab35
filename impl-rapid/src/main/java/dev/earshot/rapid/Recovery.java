package dev.earshot.rapid;

import dev.earshot.toolkit.wire.ShortRun;
import dev.earshot.toolkit.time.Backoff;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.Ranges;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Asks for the pieces that this node lacks, and serves the neighbours that ask. */
final class Recovery {
  private static final int MAX_HUNTS = Limits.NODES;
  private static final int MAX_TRIES = 28;
  private static final int TRIES_PER_DOUBLING = 3;
  
  private static final int WAIT_JITTERS = 6;
private static final int MAX_WAIT_JITTERS = 96;
  private static final int PIECES_PER_REQUEST = 32;

  /** The search for one stream's missing pieces. */
  private final class Hunt {
    final Alarm alarm;
    Link helper;
    int tries;

    Hunt(Stream stream, Link helper) {
      this.helper = helper;
      alarm = new Alarm(context, () -> ask(stream, this));
    }

    void askLater() {
      alarm.within(retry.jitteredNanos(tries / TRIES_PER_DOUBLING, context.random()));
    }
  }

  private final Context context;
  private final Caster caster;
  private final Brake brake;
  private final Backoff retry;
  private final Counter requests;
  private final Map<Stream, Hunt> hunts = new HashMap<>();

  Recovery(Context context, Caster caster, Brake brake) {
    this.brake = brake;
    this.context = context;
    this.caster = caster;
    long jitter = context.get(RapidProvider.JITTER).toNanos();
retry = new Backoff(WAIT_JITTERS * jitter, MAX_WAIT_JITTERS * jitter);
    requests = context.counter("rapid.frames.sent", "kind", "request");
  }

  /** Learns that a neighbour holds that number, and so perhaps the missing ones up to it. */
  void onHint(Stream stream, long number, Link from) {
    if (!stream.missing.hasAnyUpTo(number)) {
      return;
    }
    Hunt hunt = hunts.get(stream);
    if (hunt != null) {
      hunt.helper = from;
      hunt.tries = Math.min(hunt.tries, MAX_TRIES / 2 + hunt.tries % 2);
    } else if (hunts.size() < MAX_HUNTS) {
      hunt = new Hunt(stream, from);
      hunts.put(stream, hunt);
      hunt.askLater();
    }
  }

  /** Learns that a missing piece has come, so that asking is worth it. */
  void onRepaired(Stream stream) {
    Hunt hunt = hunts.get(stream);
    if (hunt != null && hunt.tries > 0) {
      hunt.tries = 0;
      hunt.askLater();
    }
  }

  void serve(Stream stream, Ranges wanted, boolean named) {
    List<Held> found = new ArrayList<>();
    wanted.forEach(
        (start, end) ->
            stream.held.subMap(start, end).values().stream()
                .limit(PIECES_PER_REQUEST - found.size())
                .forEachOrdered(found::add));
    found.forEach(held -> caster.repair(held, named));
    if (found.size() == PIECES_PER_REQUEST) {
      brake.onBacklog(found.get(PIECES_PER_REQUEST - 1));
    }
  }

  /** Names a helper, which spares the others from answering, and asks anyone in between. */
  private void ask(Stream stream, Hunt hunt) {
    if (stream.missing.isEmpty() || hunt.tries >= MAX_TRIES) {
      hunts.remove(stream);
      return;
    }
    boolean named = hunt.tries % 2 == 0 && hunt.helper.isUp();
    int helper = named ? ShortRun.of(hunt.helper.run()) : Frames.ANYONE;
    if (context.multicast(Frames.request(helper, stream, context.maxFrame()), Priority.NORMAL)) {
      requests.increment();
    }
    hunt.tries++;
    hunt.askLater();
  }
}
