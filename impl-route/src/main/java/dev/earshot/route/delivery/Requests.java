package dev.earshot.route.delivery;

import dev.earshot.EarshotException.Reason;
import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.route.delivery.Outgoing.Outcome;
import dev.earshot.route.delivery.Outgoing.RetryPolicy;
import dev.earshot.route.wire.MessageBody;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Reply;
import dev.earshot.spi.Text;
import java.util.HashMap;
import java.util.Map;

/** The requests that this node has made, until their answers come. */
public final class Requests {
  private final Context context;
  private final Sender sender;
  private final Map<Long, Call> calls = new HashMap<>();
  private long count;

  public Requests(Context context, Sender sender) {
    this.context = context;
    this.sender = sender;
  }

  public void request(
      NodeId to, String topic, byte[] payload, long timeoutNanos, Reply<byte[]> reply) {
    long id = Hashes.of(context.self().run(), count++);
    Call call = new Call(id, to, topic, context.nanos() + timeoutNanos, reply);
    calls.put(id, call);
    MessageBody body =
        new MessageBody(MessageBody.REQUEST, context.self().id(), topic, id, timeoutNanos, payload);
    call.stage = sender.send(to, body, RetryPolicy.TIMED, timeoutNanos, call);
    reply.onCancel(call::end);
  }

  /** Takes an answer or a failure. One for a call that has ended is dropped. */
  public void onReply(MessageBody body) {
    Call call = calls.get(body.call());
    if (call == null || !call.to.equals(body.sender())) {
      return;
    }
    if (body.kind() == MessageBody.ANSWER) {
      call.end();
      call.reply.complete(body.payload());
    } else {
      call.failed(Reason.OTHER, call.describe("failed: " + Text.escape(body.cause())));
    }
  }

  private final class Call implements Outcome {
    final long id;
    final NodeId to;
    final String topic;
    final long deadline;
    final Reply<byte[]> reply;

    /** First the sending, then the wait for the answer. */
    Subscription stage = () -> {};

    Call(long id, NodeId to, String topic, long deadline, Reply<byte[]> reply) {
      this.id = id;
      this.to = to;
      this.topic = topic;
      this.deadline = deadline;
      this.reply = reply;
    }

    @Override
    public void delivered() {
      stage =
          context.after(
              Math.max(0, deadline - context.nanos()),
              () -> failed(Reason.NO_RECEIPT, describe("got the request, but no answer came.")));
    }

    @Override
    public void failed(Reason reason, String message) {
      end();
      reply.fail(reason, message);
    }

    void end() {
      calls.remove(id);
      stage.close();
    }

    String describe(String event) {
      return "The handler of " + Text.quote(topic) + " at " + Text.quote(to.value()) + " " + event;
    }
  }
}
