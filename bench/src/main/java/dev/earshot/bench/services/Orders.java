package dev.earshot.bench.services;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Places 40 orders a second at the till on this host for the given seconds, without waiting for
 * answers. It then prints a line for each: when it was placed, and "ok" or what went wrong.
 */
final class Orders {
  private static final int GAP_MILLIS = 25;

  private Orders() {}

  public static void main(String[] args) throws InterruptedException {
    HttpClient client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    HttpRequest order =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:8080/orders?dish=soup"))
            .POST(BodyPublishers.noBody())
            .timeout(Duration.ofSeconds(20))
            .build();
    List<CompletableFuture<String>> lines = new ArrayList<>();
    for (int i = 0; i < Integer.parseInt(args[0]) * 1_000 / GAP_MILLIS; i++) {
      long placed = System.currentTimeMillis();
      lines.add(
          client
              .sendAsync(order, BodyHandlers.ofString())
              .thenApply(answer -> answer.statusCode() == 200 ? "ok" : answer.body())
              .exceptionally(Throwable::toString)
              .thenApply(outcome -> placed + " " + outcome));
      MILLISECONDS.sleep(GAP_MILLIS);
    }
    lines.forEach(line -> System.out.println(line.join()));
  }
}
