package dev.earshot.bench.peers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;

import dev.earshot.bench.peers.Testbed.Call;
import java.io.PrintStream;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** The study's end of the talk with {@code dev.earshot.peers.agent.Agent}, or its like in C. */
final class AgentProcess implements Program {
  private final String system;
  private final Process process;
  private final PrintStream commands;
  private final BlockingQueue<List<Long>> answers = new LinkedBlockingQueue<>();

  /** Returns once the process listens. */
  AgentProcess(String system, NodeHost nodeHost, Process process) {
    this.system = system;
    this.process = process;
    commands = new PrintStream(process.getOutputStream(), true, UTF_8);
    NodeHost.follow(
        process, line -> hear(nodeHost, line.split(" ", -1)), () -> answers.add(List.of()));
    ask("close");
  }

  private void hear(NodeHost nodeHost, String[] words) {
    switch (words[0]) {
      case "=" -> answers.add(List.of(Long.valueOf(words[1]), Long.valueOf(words[2])));
      // JmDNS renames a service that it takes for a duplicate, as in "n1 (2)".
      case "+", "-" ->
          nodeHost.saw(words[1], words[0].equals("+"), Long.parseLong(words[words.length - 1]));
      default -> System.err.println(system + ": " + String.join(" ", words));
    }
  }

  @Override
  public Call start(String name) {
    List<Long> times = ask("start " + name);
    return new Call(times.get(0), times.get(1));
  }

  @Override
  public Call stop() {
    List<Long> times = ask("close");
    return new Call(times.get(0), times.get(1));
  }

  @Override
  public Process process() {
    return process;
  }

  /** Only a JVM can answer. */
  Map<Measure, Double> weigh() {
    List<Long> weight = ask("weigh");
    return Map.of(
        Measure.THREADS, (double) weight.get(0), Measure.HEAP, weight.get(1) / (double) (1 << 20));
  }

  /** Has the JVM end in good order, and waits for that. */
  void end() {
    commands.close();
    process.onExit().join();
  }

  private List<Long> ask(String command) {
    commands.println(command);
    try {
      List<Long> answer = answers.poll(3, MINUTES);
      if (answer == null || answer.isEmpty()) {
        throw new IllegalStateException(system + " did not answer: " + command);
      }
      return answer;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }
}
