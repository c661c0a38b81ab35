package dev.earshot.lookupbase.search;

import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.channel.MessageType;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.ShortRun;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The small answers of a node that is a leaf of a search in a crowd. They are multicast and not
 * acknowledged, so that the answers to many searches share a datagram. A parent that misses one
 * asks again, and the node then answers anew.
 *
 * <pre>
 * ANSWER = id (8 bytes), parent (4 bytes of its run), coverage, confirmations, entry...
 * </pre>
 */
final class LeafAnswers {
  private static final int MAX_WAITING = 1_024;

  record Answer(
      Link parent, Coverage coverage, List<Confirmation> confirmations, List<Entry> entries) {}

  private final Context context;
  private final Channels channels;
  private final SendAlarm sendTimer;
  private final Map<Long, Answer> waiting = new LinkedHashMap<>();
  private final BoundedMap<Long, Link> parents;

  LeafAnswers(Context context, Channels channels, BoundedMap<Long, Link> parents) {
    this.context = context;
    this.channels = channels;
    this.parents = parents;
    sendTimer = new SendAlarm(context, Priority.NORMAL, this::send);
  }

  /** Returns the parent, if this node has answered that search as a leaf. */
  @Nullable Link parentIn(long id) {
    return parents.get(id);
  }

  /** Takes a whole answer, unless it is too large or too many wait. */
  boolean offer(long id, Answer answer) {
    if (waiting.size() >= MAX_WAITING || write(id, answer).size() > context.maxFrame() / 2) {
      return false;
    }
    parents.put(id, answer.parent());
    waiting.putIfAbsent(id, answer);
    sendTimer.within(0);
    return true;
  }

  private void send() {
    var oldestFirst = waiting.entrySet().iterator();
    while (oldestFirst.hasNext() && context.isSendable(null)) {
      Map.Entry<Long, Answer> next = oldestFirst.next();
      channels.multicast(write(next.getKey(), next.getValue()).toBuffer());
      oldestFirst.remove();
    }
    if (!waiting.isEmpty()) {
      sendTimer.within(0);
    }
  }

  private MessageWriter write(long id, Answer answer) {
    MessageWriter out =
        new MessageWriter(MessageType.ANSWER).int64(id).int32(ShortRun.of(answer.parent().run()));
    Confirmation.writeAll(answer.coverage().write(out), answer.confirmations());
    for (int i = 0; i < answer.entries().size() && out.size() <= context.maxFrame(); i++) {
      out.entry(answer.entries().get(i), context.nanos());
    }
    return out;
  }
}
