package dev.earshot.core.calls;

import dev.earshot.Offer;
import dev.earshot.OfferSource;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.core.metrics.Warnings;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.LookupProtocol;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Asks the app's own index off the protocol thread, and never waits long for it. */
final class SourceCalls implements LookupProtocol.Source {
  private static final Duration TIMEOUT = Duration.ofSeconds(2);
  private static final int MAX_WAITING = 1_024;

  private final ProtocolThread loop;
  private final Warnings warnings;
  private final OfferSource source;
  private final ListenerQueue queue;

  SourceCalls(Calls calls, ProtocolThread loop, Warnings warnings, OfferSource source) {
    this.loop = loop;
    this.warnings = warnings;
    this.source = source;
    queue = calls.listenerQueue(MAX_WAITING);
  }

  @Override
  public void find(Query query, Consumer<List<Offer>> answer) {
    find(query, answer, () -> {});
  }

  /** A question for which the listener queue has no room runs into its timeout. */
  @Override
  public void find(Query query, Consumer<List<Offer>> answer, Runnable onMissed) {
    queue.offer(new Question(query, answer, onMissed));
  }

  private final class Question implements Runnable {
    private final Query query;
    private final Consumer<List<Offer>> answer;
    private final Runnable onMissed;
    private final Subscription timer;
    private volatile boolean answered;

    Question(Query query, Consumer<List<Offer>> answer, Runnable onMissed) {
      this.onMissed = onMissed;
      this.query = query;
      this.answer = answer;
      timer = loop.after(TIMEOUT.toNanos(), this::onTimeout);
    }

    @Override
    public void run() {
      List<Offer> offers = null;
      try {
        if (!answered) {
          offers = source.find(query).stream().filter(query::matches).toList();
        }
      } finally {
        List<Offer> found = offers;
        loop.execute(() -> answerWith(found));
      }
    }

    private void onTimeout() {
      String warning = "The OfferSource took over 2 s; a lookup went on without its offers.";
      warnings.once("offer source", warning);
      answerWith(null);
    }

    private void answerWith(@Nullable List<Offer> offers) {
      if (!answered) {
        answered = true;
        timer.close();
        if (offers == null) {
          onMissed.run();
        }
        answer.accept(offers == null ? List.of() : offers);
      }
    }
  }
}
