package dev.earshot.bench.shaped;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.bench.Figure;
import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import java.util.List;
import java.util.function.ObjDoubleConsumer;

/**
 * A bulk send and a TCP flow go the same way through a router with a 12 ms queue. The router
 * bridges, so that the nodes meet with default settings. A flow starves below a tenth of the rate.
 */
final class Bottleneck {
  private static final int WARM_UP_SECONDS = 5;
  private static final String ROUTER =
      """
      set -e
      ip link add name both up type bridge mcast_snooping 0
      ip link set dev near master both
      ip link set dev far master both
      tc qdisc add dev far root tbf rate %dbit burst 3100 latency 12ms
      """;

  private Bottleneck() {}

  static void measure(Lab lab, ObjDoubleConsumer<Figure> row, int seconds, int rate)
      throws InterruptedException {
    Host router = lab.host("router").plug("near").plug("far");
    router.run(ROUTER.formatted(rate));
    Host source = lab.host("a").plug("near", "10.1.0.1/24");
    // Else TCP hands over many segments as one packet, and the queue's counts are not comparable.
    source.run("ip link set dev near gso_max_segs 1");
    Remote sender = new Remote(source, "a");
    Remote receiver = new Remote(lab.host("b").plug("far", "10.1.0.2/24"), "b");
    Crowd.startPair(sender, receiver);
    receiver.tell("receive-tcp");
    // The answer shows that the receiver is listening.
    receiver.ask("tcp-bytes");
    sender.tell("send-tcp 10.1.0.2");
    sender.tell("send-messages b");
    SECONDS.sleep(WARM_UP_SECONDS);

    QueueCounts before = QueueCounts.of(router, "far");
    long began = System.nanoTime();
    double messages = -receiver.ask("message-bytes");
    double tcp = -receiver.ask("tcp-bytes");
    SECONDS.sleep(seconds);
    messages += receiver.ask("message-bytes");
    tcp += receiver.ask("tcp-bytes");
    double toMegabits = 8 / 1e6 / Crowd.secondsSince(began);
    row.accept(
        Figure.atMost("Dropped at the router, %", 5),
        QueueCounts.of(router, "far").since(before).percentDropped());
    row.accept(Figure.atLeast("Earshot's goodput, Mbit/s", rate / 1e7), messages * toMegabits);
    row.accept(Figure.atLeast("TCP's goodput, Mbit/s", rate / 1e7), tcp * toMegabits);
    row.accept(Figure.cost("Failed sends"), sender.ask("failed-sends"));
    row.accept(
        Figure.atMost("False LEFT", 0), Crowd.total(List.of(sender, receiver), "departures"));
  }
}
