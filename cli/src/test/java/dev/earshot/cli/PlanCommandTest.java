package dev.earshot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.cli.common.Exit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlanCommandTest {
  private static Run plan(String arguments) {
    return Run.of(("plan --items 100 " + arguments).split(" "));
  }

  @Test
  void givesTheFalsePresenceOfTransFilter() {
    Run run = plan("--set presence=bloom --set bloom.cells=1024 --set bloom.hashes=4");

    assertThat(run.out())
        .contains("200 nodes in a square of 1,500 m", "presence=bloom", "Cache hit rate")
        .containsPattern("False presence, % +8.7\\R")
        .containsPattern("Best hashes for these cells +4, for 8.7%")
        .doesNotContain("phase", "Caution");
  }

  @Test
  void saysWhatItsHitRateIsForHowLongItTakesAndHowManyCopiesAWalkNeeds() {
    assertThat(plan("--lookup-interval 1s").out())
        .contains("of lookups withHops(1)", "for 95% of walks to end within 5 hops")
        .containsPattern("after (\\d+) lookups a node: \\1 s at one every 1 s")
        .doesNotContain("Best hashes");
    assertThat(plan("--walk-hops 0 --json").out()).contains("\"kdCopies\":191", "warmUpSeconds");
  }

  @Test
  void saysWhereAProviderOrTheFormulasFail() {
    assertThat(plan("--nodes 10000 --density 4 --loss 10% --json").out())
        .contains("\"loss\":0.1,", "falls into pieces", "Raise bloom.counter-bits")
        .doesNotContain("null");
  }

  @Test
  void givesTheAirtimeOfARadioAndTheNodesThatFit() {
    assertThat(plan("--nodes 20 --side 100 --lora LongFast --duty 10%").out())
        .contains("2.16 s for a datagram of 255", "171 s apart", "within 30 min: 14")
        .doesNotContain("Cache", "Caution");
    assertThat(plan("--set link.rate=5500 --set beacon.interval=5s --json").out())
        .contains("\"nodes\":2}", "over a tenth of the channel");
    assertThat(plan("--lora Longest").err()).contains("no LoRa preset", "LongFast");
    assertThat(plan("--duty 1%").err()).contains("link.rate");
  }

  @ParameterizedTest
  @CsvSource({"--nodes 1", "--nodes 2 --side 1", "--density 1e-6 --loss 0.999", "--range 1e6"})
  void everyFigureIsFiniteAtTheExtremes(String arguments) {
    Run run = plan(arguments + " --json");

    assertThat(run.out()).contains("phase.mode").doesNotContain("null", ":-");
  }

  @ParameterizedTest
  @CsvSource({
    "--nodes 0, --nodes runs from 1",
    "--walk-hops 256, --walk-hops runs from 0 to 255",
    "--lookup-interval 0s, must be above 0",
    "--loss 10, is not a share",
    "--density NaN, --density must be above 0",
    "--density 5 --side 100, not both",
    "--set presence=none, the formulas are for",
    "--set beacon.intervall=1s, beacon.interval"
  })
  void namesAMistake(String arguments, String cause) {
    Run run = plan(arguments);

    assertThat(run.code()).isEqualTo(Exit.BAD_INPUT);
    assertThat(run.err()).contains(cause);
  }
}
