package dev.earshot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.earshot.cli.common.Exit;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimCommandTest {
  private static final String RING = "source,target\na,b\nb,c\nc,d\nd,a\nb,a\nc,c\n";

  @TempDir Path folder;

  @BeforeEach
  void writeFiles() throws IOException {
    Files.writeString(folder.resolve("ring.csv"), RING);
    Files.writeString(folder.resolve("vague.txt"), "1 2 5\n2 3 7\n3 1 2\n");
  }

  /** An argument that begins with @ names a file in the folder. */
  private Run sim(String arguments) {
    return Run.of(
        Stream.of(("sim " + arguments).split(" "))
            .map(word -> word.startsWith("@") ? folder.resolve(word.substring(1)).toString() : word)
            .toArray(String[]::new));
  }

  private static double figure(Run run, String row) {
    Matcher cell = Pattern.compile(Pattern.quote(row) + " +([\\d.]+)").matcher(run.out());
    assertThat(cell.find()).as("%s in %s", row, run).isTrue();
    return Double.parseDouble(cell.group(1));
  }

  @Test
  void printsOneObjectThatTheSeedsDecide() {
    Run run = sim("@ring.csv --json --duration 30s --seed 7 --seeds 3 --threads 3");

    assertThat(run.out())
        .hasLineCount(1)
        .startsWith("{\"format\":\"edges\",\"nodes\":4,\"links\":4,")
        .contains("\"durationSeconds\":30.0", "\"seed\":7", "\"seed\":9")
        .isEqualTo(sim("@ring.csv --json --duration 30s --seed 7 --seeds 3 --threads 1").out());
    assertThat(run.err()).contains("Simulating 4 nodes for 30 s, 3 times", "times real time");
  }

  @Test
  void measuresATraceAgainstItsTruth() throws IOException {
    // After the warm-up, a and b are linked for 40 s, and then apart.
    Files.writeString(
        folder.resolve("one"),
        "0 CONN c d up\n1 CONN c d down\n40 CONN a b up\n80 CONN a b down\n");
    Run run = sim("@one --start 0s --duration 120s");

    double arrival = figure(run, "Arrival: median, s");
    double departure = figure(run, "Departure: median, s");
    assertThat(arrival).isBetween(0.02, 2.5);
    assertThat(departure).isBetween(2.0, 10.0);
    assertThat(figure(run, "Departure: seen, %")).isEqualTo(100);
    assertThat(figure(run, "False absence, %")).isCloseTo(100 * arrival / 40, within(2.5));
    assertThat(figure(run, "Stale presence, %"))
        .isCloseTo(100 * departure / (40 - arrival + departure), within(3.0));
  }

  @Test
  void comparesProvidersOnTheSameCrash() {
    Run run = sim("@ring.csv --compare presence --duration 60s");

    assertThat(run.out())
        .containsPattern("presence=phase +presence=bloom")
        .containsPattern("Departure: seen, % +100 +0\\R");
  }

  @Test
  void timesTheServicesThatAreOn() {
    Run run =
        sim(
            "@ring.csv --duration 30s --crashes 0 --exercise status,broadcast,route"
                + " --compare lookup=pdi,none --set presence=phase");

    assertThat(run.out()).containsPattern("Lookup: seen, % +100 +-\\R");
    for (String service : new String[] {"Status change", "Broadcast", "Direct message"}) {
      assertThat(figure(run, service + ": seen, %")).isEqualTo(100);
      assertThat(figure(run, service + ": 95% within, s")).isBetween(0.001, 1.0);
    }
  }

  @Test
  void showsMailBesideFlooding() {
    Run run = sim("@ring.csv --duration 30s --crashes 0 --exercise mail");

    for (String row : new String[] {"Mail", "Mail if flooded", "Mail's receipt"}) {
      assertThat(figure(run, row + ": seen, %")).isEqualTo(100);
    }
    assertThat(figure(run, "Mail: copies")).isOne();
    assertThat(figure(run, "Mail if flooded: copies")).isGreaterThan(1);
  }

  @Test
  void showsTheLoadOnlyOfASharedChannel() {
    String idle = "@ring.csv --duration 60s --crashes 0";
    assertThat(sim(idle).out()).doesNotContain("Channel load");
    assertThat(sim(idle + " --json").out()).contains("\"channelLoad\":null");

    Run direct = sim(idle + " --wifi 54000000,1000000");
    Run relayed = sim(idle + " --wifi 54000000,1000000 --access-point 300ms");
    assertThat(relayed.out())
        .contains("Wi-Fi at 54 Mbit/s, with multicast at 1 Mbit/s.", "DTIM interval of 300 ms.");
    assertThat(figure(relayed, "Channel load, %")).isGreaterThan(figure(direct, "Channel load, %"));
    assertThat(figure(direct, "Channel load, %")).isBetween(0.1, 0.2);
  }

  @Test
  void aRunOnLoRaLastsLongEnoughAndShowsTheBusiestHour() {
    Run run = sim("@ring.csv --lora ShortFast --duty 5% --exercise route");

    assertThat(run.out()).contains("Ran 15 min", "LoRa, ShortFast, without carrier sense.");
    assertThat(figure(run, "A node's busiest hour, %")).isBetween(0.1, 5.0);
    assertThat(figure(run, "Departure: seen, %")).isEqualTo(100);
    assertThat(figure(run, "Direct message: seen, %")).isEqualTo(100);
    assertThat(sim("@ring.csv --lora ShortFast --bitrate 9600").err()).contains("cannot go with");
  }

  @Test
  void anOutageShowsAsFalseAbsence() {
    String ring = "@ring.csv --duration 180s --crashes 0 --outage ";
    Run ofOne = sim(ring + "a=40s+100s");

    assertThat(ofOne.out()).contains("An outage of \"a\" at 40 s, for 1 min 40 s.");
    assertThat(figure(ofOne, "False absence, %"))
        .isPositive()
        .isLessThan(figure(sim(ring + "40s+100s"), "False absence, %"));
  }

  @Test
  void slowNodesDelayAMessage() {
    String ring = "@ring.csv --duration 30s --exercise route";
    assertThat(figure(sim(ring), "Direct message: median, s")).isLessThan(0.02);
    assertThat(figure(sim(ring + " --slow-cpu 10ms"), "Direct message: median, s"))
        .isGreaterThan(0.02);
  }

  @Test
  void aKeyShowsNowhere() throws IOException {
    String key = "a-passphrase-that-nobody-may-see";
    Run run = sim("@ring.csv --duration 2s --json --report @r.html --set key=" + key);

    assertThat(run.code()).isZero();
    assertThat(run.out() + run.err() + Files.readString(folder.resolve("r.html")))
        .contains("key=***")
        .doesNotContain(key);
  }

  @Test
  void theReportOfALongRunIsNoLarger() throws IOException {
    String walk = "--nodes 3 --speed 5 --set presence=none --set beacon.interval=25s --duration ";
    sim(walk + "15m --report @short.html");
    sim(walk + "150m --report @long.html");

    assertThat((double) Files.size(folder.resolve("long.html")))
        .isLessThan(1.2 * (double) Files.size(folder.resolve("short.html")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          @missing.csv                           | missing.csv: no such file
          @vague.txt                             | line 1: three numbers may be
          @ring.csv --format csv                 | must be one of netjson,
          @ring.csv --nodes 5                    | cannot go with a file
          @ring.csv --start 1h                   | within the trace's 0 s
          @ring.csv --duration 0s                | from 1 s
          @ring.csv --compare presence=phaze     | phase
          @ring.csv --compare colour             | a kind of provider
          @ring.csv --exercise dance             | one of lookup
          @ring.csv --report @ring.csv           | its own input
          --report @ring.csv                     | only a .html file is replaced
          @ring.csv --report @no/r.html          | its folder does not exist
          @ring.csv --wifi 1,2                   | above the unicast rate
          @ring.csv --wifi 2,1 --bitrate 2       | give one
          @ring.csv --access-point 100ms         | needs --wifi or --bitrate
          @ring.csv --outage x=y=1s+8s           | no node "x=y"
          @ring.csv --slow-cpu e=1ms             | no node "e"
          --nodes 10001                          | from 1 to 10000
          --seeds 0                              | --seeds runs from 1
          """)
  void namesAMistakeAndHarmsNothing(String arguments, String cause) {
    Run run = sim(arguments);

    assertThat(run.code()).isEqualTo(Exit.BAD_INPUT);
    assertThat(run.err()).hasLineCount(1).contains(cause);
    assertThat(folder.resolve("ring.csv")).hasContent(RING);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          @ring.csv --wifi 54M                   | two rates in bit/s
          @ring.csv --outage 8s                  | a time and a length
          @ring.csv --outage 1h+8s               | within the run's 180 s
          @ring.csv --slow-cpu a=slow            | is not a duration
          """)
  void namesABadValue(String arguments, String cause) {
    Run run = sim(arguments);

    assertThat(run.code()).isEqualTo(Exit.BAD_INPUT);
    assertThat(run.err()).contains(cause);
  }
}
