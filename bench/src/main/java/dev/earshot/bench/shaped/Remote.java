package dev.earshot.bench.shaped;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;

import dev.earshot.lab.Host;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The study's end of an {@link Agent}, whose JVM ends with the lab. */
final class Remote {
  private final String id;
  private final Process process;
  private final PrintWriter commands;
  private final Iterator<String> answers;

  Remote(Host host, String id, String... jvmOptions) {
    this.id = id;
    process = host.java(List.of(jvmOptions), Agent.class, id);
    commands = new PrintWriter(process.outputWriter(UTF_8), true);
    answers = process.inputReader(UTF_8).lines().iterator();
    new Thread(this::copyWarnings).start();
  }

  private void copyWarnings() {
    try {
      process.getErrorStream().transferTo(System.err);
    } catch (IOException expected) {
      // The lab closes the stream when it ends the process.
    }
  }

  long pid() {
    return process.pid();
  }

  /** Gives a command that has no answer. */
  void tell(String command) {
    commands.println(command);
  }

  double ask(String question) {
    tell(question);
    return CompletableFuture.supplyAsync(this::nextAnswer).orTimeout(5, MINUTES).join();
  }

  private double nextAnswer() {
    if (!answers.hasNext()) {
      throw new IllegalStateException("The JVM of " + id + " has ended.");
    }
    return Double.parseDouble(answers.next());
  }
}
