package dev.earshot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class MainTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @Test
  void helpListsTheCommands() {
    assertThat(run("--help")).isZero();
    assertThat(out.toString()).contains("Usage: earshot", "demo");
  }

  @Test
  void noCommandIsAnErrorThatShowsTheHelp() {
    assertThat(run()).isEqualTo(2);
    assertThat(err.toString()).contains("Usage: earshot");
  }

  @Test
  void aMistypedCommandGetsASuggestion() {
    assertThat(run("demos")).isEqualTo(2);
    assertThat(err.toString()).contains("Did you mean: earshot demo");
  }

  @Test
  void aDemoThatFailsSaysWhyInOneLine() {
    System.setProperty("earshot.presence", "absent-minded");
    try {
      assertThat(run("demo")).isOne();
    } finally {
      System.clearProperty("earshot.presence");
    }
    assertThat(err.toString())
        .startsWith("earshot demo: ")
        .contains("absent-minded")
        .hasLineCount(1);
  }

  private int run(String... args) {
    return Main.commandLine()
        .setOut(new PrintWriter(out, true))
        .setErr(new PrintWriter(err, true))
        .execute(args);
  }
}
