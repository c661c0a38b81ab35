package dev.earshot.route;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.EarshotException.Reason;
import dev.earshot.Echo;
import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.route.delivery.Outgoing.Outcome;
import dev.earshot.route.delivery.Outgoing.RetryPolicy;
import dev.earshot.route.delivery.Sender;
import dev.earshot.route.routing.ShortestRoutes;
import dev.earshot.route.wire.MessageBody;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Reply;
import dev.earshot.toolkit.table.BoundedMap;
import java.time.Duration;

/**
 * A ping is a message that no listener sees, and its echo is the receipt. If that comes over a
 * route that may not be the shortest, a shorter one is sought and the ping is sent again.
 */
final class Pings {
  /** Only a neighbour is nearer than this, and it is reached directly if its link is any good. */
  private static final int SURELY_SHORTEST = 2;

  private static final long CHECKED_TTL_NANOS = SECONDS.toNanos(60);

  private final Context context;
  private final Sender sender;
  private final ShortestRoutes shortest;

  /** For each peer, the length of the route after the last search for a shorter one. */
  private final BoundedMap<Long, Integer> checked;

  private int hopsOfReport;

  Pings(Context context, Sender sender, ShortestRoutes shortest) {
    this.context = context;
    this.sender = sender;
    this.shortest = shortest;
    checked = new BoundedMap<>(Limits.NODES, context.stretched(CHECKED_TTL_NANOS), context::nanos);
  }

  void ping(NodeId to, Reply<Echo> reply) {
    Ping ping = new Ping(to, reply);
    reply.onCancel(() -> ping.sending.close());
    ping.send();
  }

  /** Takes the hops of a delivery report, just before the sender takes the report. */
  void beforeReport(int hops) {
    hopsOfReport = hops;
  }

  private final class Ping implements Outcome {
    final NodeId to;
    final Reply<Echo> reply;
    Subscription sending = () -> {};
    long sentAt;
    boolean hasSought;

    Ping(NodeId to, Reply<Echo> reply) {
      this.to = to;
      this.reply = reply;
    }

    void send() {
      if (!reply.isDone()) {
        MessageBody body = MessageBody.ping(context.self().id());
        sending = sender.send(to, body, RetryPolicy.WHILE_MOVING, 0, this);
      }
    }

    @Override
    public void sent() {
      sentAt = context.nanos();
    }

    @Override
    public void delivered() {
      int hops = hopsOfReport;
      if (hasSought) {
        checked.put(to.fingerprint(), hops);
      }
      Integer known = checked.get(to.fingerprint());
      if (hops <= (known == null ? SURELY_SHORTEST : Math.max(SURELY_SHORTEST, known))) {
        context.noteDistance(to.fingerprint(), hops);
        reply.complete(Echo.of(hops, Duration.ofNanos(context.nanos() - sentAt)));
      } else {
        hasSought = true;
        shortest.seek(to.fingerprint(), hops - 1, this::send);
      }
    }

    @Override
    public void failed(Reason reason, String message) {
      reply.fail(reason, message);
    }
  }
}
