package dev.earshot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.cli.common.Exit;
import org.junit.jupiter.api.Test;

class MainTest {
  @Test
  void helpListsTheCommandsAndExitCodes() {
    Run run = Run.of("--help");
    assertThat(run.code()).isZero();
    assertThat(run.out()).contains("Usage: earshot", "demo", "Exit codes");
  }

  @Test
  void noCommandIsAnErrorThatShowsTheHelp() {
    Run run = Run.of();
    assertThat(run.code()).isEqualTo(Exit.BAD_INPUT);
    assertThat(run.err()).contains("Usage: earshot");
  }

  @Test
  void aMistypedCommandGetsASuggestion() {
    Run run = Run.of("demos");
    assertThat(run.code()).isEqualTo(Exit.BAD_INPUT);
    assertThat(run.err()).contains("Did you mean: earshot demo");
  }

  @Test
  void theNetworkAndTheIdHaveFlagsOfTheirOwn() {
    Run run = Run.of("who", "--set", "network=other");
    assertThat(run.code()).isEqualTo(Exit.BAD_INPUT);
    assertThat(run.err()).contains("with --network");
  }

  @Test
  void aDemoThatFailsSaysWhyInOneLine() {
    System.setProperty("earshot.presence", "absent-minded");
    try {
      Run run = Run.of("demo");
      assertThat(run.code()).isEqualTo(Exit.BAD_INPUT);
      assertThat(run.err()).startsWith("earshot demo: ").contains("absent-minded").hasLineCount(1);
    } finally {
      System.clearProperty("earshot.presence");
    }
  }
}
