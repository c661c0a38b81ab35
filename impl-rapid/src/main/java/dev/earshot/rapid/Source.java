package dev.earshot.rapid;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Reply;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.Pacer;
import dev.earshot.toolkit.wire.Fragment;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;

/** This node's own broadcasts, let out piece by piece at the set rate. */
final class Source {
  private static final long CROWDED_PAUSE = MILLISECONDS.toNanos(100);

  private record Pending(Iterator<Fragment> pieces, Reply<Void> sent) {}

  private final Context context;
  private final Store store;
  private final Caster caster;
  private final Gossip gossip;
  private final Pacer pacer;
  private final Alarm alarm;
  private final Set<Pending> queue = new LinkedHashSet<>();
  private long nextNumber;

  Source(Context context, Store store, Caster caster, Gossip gossip, Pacer pacer) {
    this.context = context;
    this.store = store;
    this.caster = caster;
    this.gossip = gossip;
    this.pacer = pacer;
    alarm = new Alarm(context, this::pump);
  }

  void broadcast(String topic, byte[] payload, Reply<Void> sent) {
    byte[] body = Frames.body(context.self().id(), topic, payload);
    Pending pending =
        new Pending(Fragment.split(body, context.maxFrame() - Frames.DATA_HEADER).iterator(), sent);
    queue.add(pending);
    sent.onCancel(() -> queue.remove(pending));
    pump();
  }

  void pump() {
    while (!queue.isEmpty()) {
      long delay = pacer.delayNanos(context.nanos());
      if (delay > 0 || caster.hasBacklog() || store.isCrowded()) {
        alarm.within(delay > 0 ? delay : CROWDED_PAUSE);
        return;
      }
      Pending head = queue.iterator().next();
      if (head.pieces().hasNext()) {
        send(head.pieces().next());
      }
      if (!head.pieces().hasNext() && !caster.hasBacklog()) {
        queue.remove(head);
        head.sent().complete(null);
      }
    }
  }

  private void send(Fragment piece) {
    Stream own = store.stream(context.self().token());
    Held held = new Held(own, nextNumber++, piece, 0, context.nanos());
    store.add(held);
    caster.originate(held);
    gossip.onNews(own, true);
    store.purge();
  }
}
