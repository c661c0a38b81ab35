package dev.earshot.core.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.EarshotException.Reason;
import dev.earshot.Message;
import dev.earshot.spi.Recipient;
import dev.earshot.spi.Recipient.Verdict;
import dev.earshot.spi.Reply;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Hands sealed requests to the app, and seals its answers and its failures. The route provider sees
 * only the aliases of topics, so the open requests of each are bounded here.
 */
final class SealedAnswers {
  private static final int MAX_OPEN_PER_TOPIC = 128;
  private static final int MAX_CAUSE_CHARS = 256;

  private final Map<String, Integer> openByTopic = new HashMap<>();

  Verdict ask(
      Recipient app,
      String topic,
      Message request,
      Session session,
      Header header,
      Reply<byte[]> carrier) {
    if (openByTopic.getOrDefault(topic, 0) >= MAX_OPEN_PER_TOPIC) {
      return Verdict.FULL;
    }
    Answer answer = new Answer(topic, session, header, carrier);
    Verdict verdict = app.ask(topic, request, answer);
    if (verdict != Verdict.TAKEN) {
      answer.close();
    }
    return verdict;
  }

  private final class Answer implements Reply<byte[]> {
    private final String topic;
    private final Session session;
    private final Header request;
    private final Reply<byte[]> carrier;
    private Runnable onCancel = () -> {};
    private boolean closed;

    Answer(String topic, Session session, Header request, Reply<byte[]> carrier) {
      this.topic = topic;
      this.session = session;
      this.request = request;
      this.carrier = carrier;
      openByTopic.merge(topic, 1, Integer::sum);
      carrier.onCancel(
          () -> {
            close();
            onCancel.run();
          });
    }

    @Override
    public void complete(byte @Nullable [] bytes) {
      send(new Session.Answer(false, bytes == null ? new byte[0] : bytes));
    }

    @Override
    public void fail(Reason reason, String message) {
      String cause = message.substring(0, Math.min(message.length(), MAX_CAUSE_CHARS));
      send(new Session.Answer(true, cause.getBytes(UTF_8)));
    }

    @Override
    public boolean isDone() {
      return carrier.isDone();
    }

    @Override
    public void onCancel(Runnable task) {
      onCancel = task;
    }

    private void send(Session.Answer answer) {
      if (!closed) {
        close();
        carrier.complete(session.seal(request, answer));
      }
    }

    void close() {
      if (!closed) {
        closed = true;
        openByTopic.computeIfPresent(topic, (unused, open) -> open == 1 ? null : open - 1);
      }
    }
  }
}
