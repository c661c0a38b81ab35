package dev.earshot.rapid;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.EarshotException.Reason;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Reply;
import dev.earshot.toolkit.time.Pacer;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.Fragment;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** This node's own broadcasts, let out fragment by fragment at the set rate. */
final class Originator {
  private static final long STORE_FULL_PAUSE_NANOS = MILLISECONDS.toNanos(100);

  private record Pending(Iterator<Fragment> fragments, Reply<Void> sent) {}

  private final Context context;
  private final FragmentStore store;
  private final CastingQueue casting;
  private final Gossip gossip;
  private final Pacer pacer;
  private final SendAlarm alarm;
  private final Set<Pending> queue = new LinkedHashSet<>();
  private long nextNumber;

  Originator(
      Context context, FragmentStore store, CastingQueue casting, Gossip gossip, Pacer pacer) {
    this.context = context;
    this.store = store;
    this.casting = casting;
    this.gossip = gossip;
    this.pacer = pacer;
    alarm = new SendAlarm(context, Priority.BULK, this::pump);
  }

  void broadcast(String topic, byte[] payload, Reply<Void> sent) {
    byte[] body = Frames.body(context.self().id(), topic, payload);
    int room = context.preferredFrame() - Frames.DATA_HEADER_BYTES;
    List<Fragment> fragments = Fragment.split(body, room);
    long most = Retention.maxFragments(context);
    if (fragments.size() > most) {
      sent.fail(
          Reason.OVERLOADED,
          "The link is too slow for this broadcast to arrive within rapid.retention. It takes about %d bytes at most."
              .formatted(most * room * 9 / 10));
      return;
    }
    Pending pending = new Pending(fragments.iterator(), sent);
    queue.add(pending);
    sent.onCancel(() -> queue.remove(pending));
    pump();
  }

  private void pump() {
    while (!queue.isEmpty()) {
      long delay = pacer.delayNanos(context.nanos());
      if (delay > 0 || store.isFull() || !context.isSendable(null)) {
        alarm.within(delay == 0 && store.isFull() ? STORE_FULL_PAUSE_NANOS : delay);
        return;
      }
      Pending head = queue.iterator().next();
      if (head.fragments().hasNext()) {
        send(head.fragments().next());
      }
      if (!head.fragments().hasNext()) {
        queue.remove(head);
        head.sent().complete(null);
      }
    }
  }

  private void send(Fragment fragment) {
    SenderStream own = store.stream(context.self().token());
    StoredFragment stored = new StoredFragment(own, nextNumber++, fragment, 0, context.nanos());
    store.add(stored);
    casting.originate(stored);
    gossip.onNews(own, true);
    store.purge();
  }
}
