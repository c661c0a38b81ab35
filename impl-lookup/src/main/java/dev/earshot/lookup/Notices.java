package dev.earshot.lookup;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.Wire;
import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.index.MessageWriter;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each neighbour's latest notice, and multicasts this node's. A node that is waiting repeats
 * its notice ever more slowly, and those that are not answer it. So a finished tree is silent.
 *
 * <pre>NOTICE = serial number, notice</pre>
 */
final class Notices {
  private static final long REPEAT = MILLISECONDS.toNanos(100);
  private static final long SLOWEST_REPEAT = SECONDS.toNanos(4);

  /** A link's cost is fixed for a round, so that a wavering estimate does not move the tree. */
  private record Heard(long serial, Notice notice, int linkCost) {}

  private final Context context;
  private final Channels channels;
  private final Map<Link, Heard> heard = new HashMap<>();
  private final Alarm sender;
  private @Nullable Notice own;
  private long serial;
  private int repeats;

  Notices(Context context, Channels channels) {
    this.context = context;
    this.channels = channels;
    sender = new Alarm(context, this::send);
  }

  @Nullable Notice of(Link link) {
    Heard last = heard.get(link);
    return last == null ? null : last.notice();
  }

  /** Returns the cost of the way to the root through the neighbour, if it is in that round. */
  int costThrough(Link link, Round round) {
    Heard last = heard.get(link);
    return last == null || !last.notice().round().equals(round)
        ? Integer.MAX_VALUE
        : last.notice().cost() + last.linkCost();
  }

  /** Takes a NOTICE, unless the check throws or a later one has overtaken it. */
  void onMessage(Link from, ByteBuffer body, Consumer<Notice> check) {
    long theirs = Wire.getVarlong(body);
    Notice notice = Notice.read(body, from.run());
    Heard last = heard.get(from);
    if (last != null && theirs < last.serial()) {
      return;
    }
    check.accept(notice);
    boolean sameRound = last != null && last.notice().round().equals(notice.round());
    int linkCost = last != null && sameRound ? last.linkCost() : Links.cost(from);
    heard.put(from, new Heard(theirs, notice, linkCost));
    if (notice.waiting() && own != null && !own.waiting()) {
      sender.within(context.random().nextLong(REPEAT / 2, REPEAT));
    }
  }

  void forget(Link link) {
    heard.remove(link);
  }

  /** Sends the notice if it is news. */
  void say(Notice notice) {
    if (!notice.equals(own)) {
      own = notice;
      serial++;
      repeats = 0;
      send();
    }
  }

  private void send() {
    sender.cancel();
    if (own == null || context.links().isEmpty()) {
      return;
    }
    channels.multicast(own.write(new MessageWriter(Types.NOTICE).varint(serial)).toBuffer());
    if (own.waiting()) {
      // On a poor link it takes many repeats before silence means anything.
      double loss = context.links().stream().mapToDouble(Link::loss).max().orElse(0);
      double slowing = Math.pow(1.5, repeats++ * Math.max(0.1, 1 - loss));
      sender.within(Math.min(SLOWEST_REPEAT, (long) (REPEAT * slowing)));
    }
  }
}
