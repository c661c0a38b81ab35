package dev.earshot.integration.field;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;

/** The test's end of a {@link Probe}. */
record Node(String id, Process process) {
  String ask(String question) {
    try {
      process.outputWriter(UTF_8).append(question).append('\n').flush();
      return String.valueOf(process.inputReader(UTF_8).readLine());
    } catch (IOException e) {
      return e.toString();
    }
  }

  boolean sees(Node other) {
    return switch (ask("present " + other.id)) {
      case "true" -> true;
      case "false" -> false;
      default -> throw new AssertionError(id + " has died");
    };
  }

  long counter(String name) {
    return Long.parseLong(ask("counter " + name));
  }

  void report() {
    try {
      InputStream log = process.getErrorStream();
      System.out.printf(
          "%s: %s%n%s", id, ask("diagnostics"), new String(log.readNBytes(log.available()), UTF_8));
    } catch (IOException e) {
      System.out.println(id + ": " + e);
    }
  }
}
