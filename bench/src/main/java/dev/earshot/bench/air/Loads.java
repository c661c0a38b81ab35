package dev.earshot.bench.air;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Query;
import dev.earshot.bench.Figure;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;

/** The cases in which apps ask much of a calm network, all at once. */
final class Loads {
  private static final int BROADCASTS = 200;

  private Loads() {}

  /** Each node of a room has one offer, and looks up those of all. */
  static void lookups(Trial trial, int targetSeconds) {
    trial.startRoom();
    Query all = trial.publishOffers();
    trial.calmThenShareChannel();
    long before = trial.bytesSent();
    List<CompletableFuture<List<Match>>> results =
        trial.nodes().stream().map(node -> node.lookup(all)).toList();
    trial.await(
        "All done", targetSeconds, () -> results.stream().allMatch(CompletableFuture::isDone));
    long wrong =
        results.stream()
            .filter(
                result -> result.isCompletedExceptionally() || !trial.hasEveryOffer(result.join()))
            .count();
    trial.record(Figure.atMost("Results short or failed", 0), (double) wrong);
    trial.record(Figure.cost("kB in all"), (trial.bytesSent() - before) / 1e3);
    trial.run(10);
    trial.expectIdle();
  }

  /** One node of a field broadcasts a burst of 1,000-byte messages, which get three minutes. */
  static void broadcasts(Trial trial) {
    trial.shareChannel();
    trial.startConnectedField();
    trial.settle(40);
    DoubleSupplier departures = trial.countFalseDepartures();
    Set<String> arrivals = new HashSet<>();
    for (Earshot node : trial.nodes()) {
      node.messages()
          .onMessage(
              "burst",
              got -> arrivals.add(node.id() + " " + ByteBuffer.wrap(got.payload()).getInt()));
    }
    long before = trial.bytesSent();
    Earshot sender = trial.nodes().get(0);
    List<CompletableFuture<Void>> sent =
        IntStream.range(0, BROADCASTS)
            .mapToObj(i -> ByteBuffer.allocate(1_000).putInt(i).array())
            .map(payload -> sender.messages().broadcast("burst", payload))
            .toList();
    int due = BROADCASTS * (trial.ids().size() - 1);
    double seconds = trial.secondsUntil(() -> arrivals.size() == due, 180);
    trial.run(30);
    long failed =
        sent.stream().filter(each -> !each.isDone() || each.isCompletedExceptionally()).count();
    trial.record(Figure.atMost("Arrivals missing, of " + due, 0), due - arrivals.size());
    trial.record(Figure.cost("All arrived after, s"), seconds);
    trial.record(Figure.cost("Futures failed or open"), (double) failed);
    trial.record(Figure.cost("kB in all"), (trial.bytesSent() - before) / 1e3);
    trial.record(Trial.FALSE_LEFT, departures.getAsDouble());
    trial.expectIdle();
  }
}
