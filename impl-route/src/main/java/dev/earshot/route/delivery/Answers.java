package dev.earshot.route.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.EarshotException.Reason;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.route.delivery.Outgoing.Outcome;
import dev.earshot.route.delivery.Outgoing.RetryPolicy;
import dev.earshot.route.wire.MessageBody;
import dev.earshot.spi.Context;
import dev.earshot.spi.Recipient;
import dev.earshot.spi.Recipient.Verdict;
import dev.earshot.spi.Reply;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Hands requests to the app and sends its answers back. A small request can ask for a large answer,
 * so requests are refused while too many answers are owed or in flight.
 */
public final class Answers {
  private static final int MAX_OPEN_PER_TOPIC = 128;
  private static final int MAX_BYTES_PER_PEER = 1 << 20;
  private static final int MAX_BYTES = 16 << 20;
  private static final int BYTES_PER_ANSWER = 512;
  private static final int MAX_CAUSE_CHARS = 256;

  /** An answer is tried for so many of the route's timeouts at most, whatever was asked. */
  private static final int MAX_TIMEOUTS = 4;

  private final Context context;
  private final Sender sender;
  private final Map<String, Integer> openByTopic = new HashMap<>();
  private final Map<NodeId, Integer> bytesByPeer = new HashMap<>();
  private int bytes;

  public Answers(Context context, Sender sender) {
    this.context = context;
    this.sender = sender;
  }

  public Verdict onRequest(MessageBody request, Message message, Recipient recipient) {
    if (bytes >= MAX_BYTES
        || bytesByPeer.getOrDefault(request.sender(), 0) >= MAX_BYTES_PER_PEER
        || openByTopic.getOrDefault(request.topic(), 0) >= MAX_OPEN_PER_TOPIC) {
      return Verdict.FULL;
    }
    Answer answer = new Answer(request);
    Verdict verdict = recipient.ask(request.topic(), message, answer);
    if (verdict != Verdict.TAKEN) {
      answer.finish();
    }
    return verdict;
  }

  private static <K> void add(Map<K, Integer> counts, K key, int change) {
    counts.merge(key, change, (old, more) -> old + more == 0 ? null : old + more);
  }

  private final class Answer implements Reply<byte[]>, Outcome {
    private final NodeId to;
    private final String topic;
    private final long call;
    private final long deadline;
    private final Subscription timer;
    private Runnable onCancel = () -> {};
    private volatile boolean done;
    private int size;

    Answer(MessageBody request) {
      to = request.sender();
      topic = request.topic();
      call = request.call();
      long timeout = Math.min(request.timeoutNanos(), Sender.LONGEST.toNanos());
      deadline = context.nanos() + timeout;
      timer = context.after(timeout, this::expire);
      add(openByTopic, topic, 1);
    }

    @Override
    public void complete(byte @Nullable [] value) {
      send(MessageBody.ANSWER, value == null ? new byte[0] : value);
    }

    @Override
    public void fail(Reason reason, String message) {
      String cause = message.substring(0, Math.min(message.length(), MAX_CAUSE_CHARS));
      send(MessageBody.FAILURE, cause.getBytes(UTF_8));
    }

    @Override
    public boolean isDone() {
      return done;
    }

    @Override
    public void onCancel(Runnable task) {
      onCancel = task;
    }

    @Override
    public void delivered() {
      account(-size);
    }

    @Override
    public void failed(Reason reason, String message) {
      account(-size);
    }

    private void expire() {
      finish();
      onCancel.run();
    }

    private void finish() {
      done = true;
      timer.close();
      add(openByTopic, topic, -1);
    }

    private void send(int kind, byte[] payload) {
      if (!done) {
        finish();
        size = payload.length + BYTES_PER_ANSWER;
        account(size);
        long left = Math.min(deadline - context.nanos(), MAX_TIMEOUTS * sender.timeoutNanos);
        MessageBody body = new MessageBody(kind, context.self().id(), "", call, 0, payload);
        sender.send(to, body, RetryPolicy.TIMED, Math.max(0, left), this);
      }
    }

    private void account(int change) {
      bytes += change;
      add(bytesByPeer, to, change);
    }
  }
}
