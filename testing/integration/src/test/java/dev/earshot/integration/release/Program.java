package dev.earshot.integration.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.lab.Await;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;

/** A running process, with the lines that it has printed. A failure shows them all. */
final class Program {
  final List<String> out = new CopyOnWriteArrayList<>();
  final List<String> err = new CopyOnWriteArrayList<>();
  private final String name;
  private final Process process;
  private final List<Thread> readers;

  Program(String name, Process process) {
    this.name = name;
    this.process = process;
    readers = List.of(read(process.inputReader(UTF_8), out), read(process.errorReader(UTF_8), err));
  }

  void type(String... lines) {
    try {
      process.outputWriter(UTF_8).append(String.join("\n", lines)).append('\n').flush();
    } catch (IOException e) {
      throw new AssertionError("Cannot write to " + this, e);
    }
  }

  /** Types a line, and returns the one line that answers it. */
  String ask(String question) {
    int next = out.size();
    type(question);
    await("an answer to " + question, () -> out.size() > next);
    return out.get(next);
  }

  /** Asks until the answer is that one. */
  void awaitAnswer(String question, Object answer) {
    await(question + " gives " + answer, () -> ask(question).equals(answer.toString()));
  }

  /** Waits for a line of output that contains the text. */
  void awaitOutput(String text) {
    await(text, () -> out.stream().anyMatch(line -> line.contains(text)));
  }

  /** Waits for the end, which must have one of these exit codes, and returns the output. */
  List<String> finish(Integer... codes) {
    await("the end", this::hasEnded);
    assertThat(process.exitValue()).as("the exit code of %s", this).isIn(List.of(codes));
    return out;
  }

  void kill() {
    process.toHandle().destroyForcibly();
    await("the end", this::hasEnded);
  }

  void await(String what, BooleanSupplier condition) {
    try {
      Await.until(what, () -> hasEnded() || condition.getAsBoolean());
    } catch (AssertionError late) {
      throw new AssertionError(late.getMessage() + ", from " + this, late);
    }
    if (hasEnded() && !condition.getAsBoolean()) {
      throw new AssertionError("No " + what + " before the end of " + this);
    }
  }

  @Override
  public String toString() {
    return "%s, which printed %s and warned %s"
        .formatted(name, out.stream().distinct().toList(), err);
  }

  private boolean hasEnded() {
    return !process.isAlive() && readers.stream().noneMatch(Thread::isAlive);
  }

  private static Thread read(BufferedReader reader, List<String> lines) {
    Thread thread =
        new Thread(
            () -> {
              try {
                reader.lines().forEach(lines::add);
              } catch (UncheckedIOException expected) {
                // The lab has ended the process.
              }
            });
    thread.start();
    return thread;
  }
}
