package dev.earshot.cli.doctor;

import dev.earshot.NodeId;
import dev.earshot.cli.common.Exit;
import dev.earshot.cli.common.NetworkCommand;
import dev.earshot.cli.common.Session;
import dev.earshot.spi.Text;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Examines the network as a node with the same settings would meet it. */
@Command(
    name = "doctor",
    description = {
      "Find out why nodes do not meet, and how to mend it.",
      "It lists the interfaces and neighbours, and tells apart no multicast, a firewall, a one-way"
          + " link, a wrong key, another network name, another version, an id clash and a full channel. Give it"
          + " your app's settings, while the other nodes run. With a fault, the exit code is 3."
    },
    footer = {
      "  earshot doctor --network festival",
      "  earshot doctor --network festival 10.0.0.7",
      "  earshot doctor --network festival --set key.file=net.key --id alice --json"
    })
public final class DoctorCommand extends NetworkCommand {
  @Parameters(
      paramLabel = "HOST",
      description =
          "A host on which a node runs, or HOST:PORT. Naming one lets silence be explained.")
  List<String> hosts = new ArrayList<>();

  @Option(
      names = "--id",
      paramLabel = "ID",
      description = "Check that no node has this id. The doctor never joins under it.")
  @Nullable String id;

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      description = "Listen for this long, as in 30s. The least, and the default, is 5s.")
  Duration wait = Duration.ZERO;

  @Override
  public Integer call() throws Exception {
    NodeId wanted = id == null ? null : NodeId.of(id);
    if (hosts.size() > UnicastCheck.MAX_HOSTS) {
      throw new IllegalArgumentException("it takes at most " + UnicastCheck.MAX_HOSTS + " hosts");
    }
    hosts.forEach(HostPort::check);
    // The node's warnings become findings, so they need not be logged too.
    Evidence evidence = withLogOff(this::examine);
    List<Finding> findings = Diagnosis.of(evidence, network, wanted);
    DoctorReport report = new DoctorReport(network, evidence, findings);
    if (json) {
      out().println(report.toJson());
    } else {
      report.print(out());
    }
    return report.isHealthy() ? Exit.OK : Exit.NEGATIVE;
  }

  private Evidence examine() throws IOException, InterruptedException {

    Session session = join(null, Map.of());
    if (!json) {
      err().println("Listening to the network " + Text.quote(network) + " for some seconds...");
    }
    Evidence heard = Examination.run(session, wait);
    return heard.withAttempts(
        new UnicastCheck(overrides -> join(null, overrides)).run(hosts, heard));
  }
}
