package dev.earshot.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A running program, with the lines that it has printed so far. */
public final class Transcript {
  private final Process process;
  private final List<String> lines = new CopyOnWriteArrayList<>();

  public Transcript(Process process) {
    this.process = process;
    Thread reader = new Thread(this::read);
    reader.setDaemon(true);
    reader.start();
  }

  /** Starts a program whose errors go among its other lines. */
  public static Transcript of(Host host, String... command) {
    return new Transcript(host.launch(new ProcessBuilder(command).redirectErrorStream(true)));
  }

  public Process process() {
    return process;
  }

  public List<String> lines() {
    return List.copyOf(lines);
  }

  /** Returns the latest line that holds the text, or an empty one. */
  public String last(String text) {
    return lines.stream().filter(line -> line.contains(text)).reduce("", (earlier, later) -> later);
  }

  public Duration await(String text) {
    try {
      return Await.until(text, () -> !last(text).isEmpty());
    } catch (AssertionError e) {
      throw new AssertionError(e.getMessage() + ", in " + lines, e);
    }
  }

  /** Calls a method of a gateway, with its name as the id. The parameters have ' in place of ". */
  public void call(String method, String params) {
    type(
        "{'jsonrpc':'2.0','id':'%1$s','method':'%1$s','params':{%2$s}}"
            .formatted(method, params)
            .replace('\'', '"'));
  }

  private void type(String line) {
    try {
      process.getOutputStream().write((line + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void read() {
    try {
      process.inputReader(UTF_8).lines().forEach(lines::add);
    } catch (UncheckedIOException expected) {
      // The lab has ended the process.
    }
  }
}
