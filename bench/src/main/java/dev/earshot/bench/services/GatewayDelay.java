package dev.earshot.bench.services;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import dev.earshot.lab.Transcript;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;

/** Times requests between neighbours, with Java or a Python script behind a gateway at each end. */
final class GatewayDelay {
  private static final int REQUESTS = 5_000;
  private static final int FIRST = 200;
  private static final int LAST = 2_000;

  private static final String SCRIPT =
      """
      import json, subprocess, sys, time
      role, count, size, *command = sys.argv[1:]
      gateway = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
      def write(**message):
          gateway.stdin.write(json.dumps({"jsonrpc": "2.0", **message}).encode() + b"\\n")
          gateway.stdin.flush()
      def call(method, **params):
          write(id=1, method=method, params=params)
          return json.loads(gateway.stdout.readline())["result"]
      if role == "answers":
          call("onRequest", topic="echo")
          for line in gateway.stdout:
              asked = json.loads(line)
              write(id=asked["id"], result={"text": asked["params"]["text"]})
      call("whenPresent", peer="answers")
      time.sleep(3)
      nanos, text = [], "x" * int(size)
      for _ in range(int(count)):
          began = time.perf_counter_ns()
          assert call("request", to="answers", topic="echo", text=text)["text"] == text
          nanos.append(time.perf_counter_ns() - began)
      print("nanos", *nanos)
      """;

  /** Does in Java what the script does. */
  static final class InJava {
    public static void main(String[] args) throws IOException, InterruptedException {
      try (Earshot node = Earshot.builder("earshot").id(args[0]).start()) {
        if (args[0].equals("answers")) {
          node.messages().onRequest("echo", asked -> completedFuture(asked.payload()));
          System.in.transferTo(System.out);
          return;
        }
        NodeId peer = NodeId.of("answers");
        node.whenPresent(peer).join();
        Thread.sleep(3_000);
        byte[] payload = new byte[Integer.parseInt(args[2])];
        StringJoiner nanos = new StringJoiner(" ", "nanos ", "");
        for (int i = 0; i < Integer.parseInt(args[1]); i++) {
          long began = System.nanoTime();
          node.messages().request(peer, "echo", payload, Duration.ofSeconds(10)).join();
          nanos.add(Long.toString(System.nanoTime() - began));
        }
        System.out.println(nanos);
      }
    }

    private InJava() {}
  }

  private GatewayDelay() {}

  static void measure(int runs) throws IOException {
    Table table =
        new Table(
            "Bytes",
            "Asks",
            "Answers",
            "Median of the first 200, ms",
            "Of the last 2,000",
            "Their 99%");
    row(table, runs, 100, "Java", "Java");
    row(table, runs, 100, "Python", "Java");
    row(table, runs, 100, "Java", "Python");
    row(table, runs, 100, "Python", "Python");
    row(table, runs, 16_000, "Java", "Java");
    row(table, runs, 16_000, "Python", "Java");
  }

  private static void row(Table table, int runs, int bytes, String asks, String answers)
      throws IOException {
    List<List<Double>> all = new ArrayList<>();
    for (int run = 0; run < runs; run++) {
      try (Site site = new Site("ab")) {
        start(site, "b", answers, "answers", bytes);
        Transcript asker = start(site, "a", asks, "asks", bytes);
        asker.await("nanos ");
        all.add(
            Arrays.stream(asker.last("nanos ").split(" ", -1))
                .skip(1)
                .map(nanos -> Long.parseLong(nanos) / 1e6)
                .toList());
      }
    }
    table.row(
        bytes,
        asks,
        answers,
        percentile(all, 0, FIRST, 50),
        percentile(all, REQUESTS - LAST, REQUESTS, 50),
        percentile(all, REQUESTS - LAST, REQUESTS, 99));
  }

  private static String percentile(List<List<Double>> runs, int from, int to, int percent) {
    return Summary.of(
            runs, run -> Summary.of(run.subList(from, to), millis -> millis).percentile(percent))
        .format("%.2f");
  }

  private static Transcript start(Site site, String host, String language, String role, int bytes) {
    String[] arguments = {role, Integer.toString(REQUESTS), Integer.toString(bytes)};
    if (language.equals("Java")) {
      List<String> asTheCommand = List.of("-Xmx64m", "-XX:TieredStopAtLevel=4");
      return new Transcript(site.host(host).java(asTheCommand, InJava.class, arguments));
    }
    List<String> command = new ArrayList<>(List.of("python3", "-u", "-c", SCRIPT));
    command.addAll(List.of(arguments));
    command.addAll(Site.earshotCommand(role, "gateway"));
    return Transcript.of(site.host(host), command.toArray(String[]::new));
  }
}
