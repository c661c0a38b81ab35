package dev.earshot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.earshot.cli.common.Exit;
import dev.earshot.lab.Await;
import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;

/** Real processes with default settings, under LANG=C and with their input closed. */
@Tag("lab")
@Execution(CONCURRENT)
class CommandsLabTest {
  private final Lab lab = new Lab();
  private final Host near = lab.host("near").plug("left", "10.1.0.1/24");
  private final Host relay =
      lab.host("relay").plug("left", "10.1.0.2/24").plug("right", "10.2.0.2/24");

  @AfterEach
  void close() {
    lab.close();
  }

  @Test
  void whoAndLookupSeeBeyondARelay() {
    Launched middle = Launched.node(relay, "--id 東京");
    Launched watch = new Launched(near, "lookup карта --watch --id watch");
    Launched far =
        Launched.node(
            lab.host("far").plug("right", "10.2.0.3/24"),
            "--id Zoë --status 'café ☕' --publish карта=http://zoë/?a=b");
    middle.awaitLine("ARRIVED watch");
    watch.awaitLine("FOUND Zoë http://zoë/?a=b");

    awaitAnswer("who", "Zoë    relayed   café ☕\nwatch  10.1.0.1\n東京   10.1.0.2");
    awaitAnswer("lookup карта", "Zoë  http://zoë/?a=b");

    far.process.toHandle().destroy();
    watch.awaitLine("GONE Zoë http://zoë/?a=b");
    middle.awaitLine("LEFT Zoë \"café ☕\"");
  }

  @Test
  void onlyNodeTakesItsIdFromTheEnvironmentAndAllTheirNetwork() {
    Map<String, String> environment = Map.of("EARSHOT_ID", "app", "EARSHOT_NETWORK", "diner");
    Launched node = new Launched(near, "node", environment);
    new Launched(relay, "lookup map --watch", environment);

    Await.until("a visitor arrives", () -> !node.out.isEmpty());
    assertThat(node.err).anyMatch(line -> line.contains("\"app\" runs in the network \"diner\""));
    assertThat(node.out.get(0)).startsWith("ARRIVED ").isNotEqualTo("ARRIVED app");
  }

  /** At this beacon interval, a silent end would take about a minute to notice. */
  @Test
  void aNodeSaysGoodbyeOnASignal() {
    String slow = " --set beacon.interval=25s";
    Launched observer = Launched.node(near, "--id observer" + slow);
    Launched node = Launched.node(relay, "--id term" + slow);
    observer.awaitLine("ARRIVED term");

    relay.run("kill -TERM " + node.process.pid());
    Run run = node.end();

    assertThat(run.code()).isEqualTo(143);
    assertThat(run.err()).hasLineCount(1);
    assertThat(run.out()).doesNotContain("LEFT");
    assertThat(observer.awaitLine("LEFT term")).isLessThan(Duration.ofSeconds(25));
  }

  /** On a busy machine, the other processes may be too slow for one run. */
  private void awaitAnswer(String command, String answer) {
    Await.until(answer, () -> Launched.run(near, command).equals(new Run(Exit.OK, answer, "")));
  }
}
