package dev.earshot.bench.peers;

import dev.earshot.bench.peers.Testbed.Call;
import java.nio.file.Path;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Serf's agent, which finds the others by mDNS and logs who joins, leaves and fails. */
final class Serf implements Program {
  private static final Pattern EVENT =
      Pattern.compile("serf: EventMember(Join|Leave|Failed): (\\S+)");

  private final Path program;
  private final NodeHost nodeHost;
  private @Nullable Process agent;

  Serf(Path program, NodeHost nodeHost) {
    this.program = program;
    this.nodeHost = nodeHost;
  }

  @Override
  public Call start(String name) {
    ProcessBuilder builder =
        new ProcessBuilder(
            program.toString(),
            "agent",
            "-node=" + name,
            "-iface=" + NodeHost.WIRE,
            "-discover=comparison");
    long began = System.nanoTime();
    agent = nodeHost.host().launch(builder.redirectErrorStream(true));
    NodeHost.follow(agent, this::onLine, () -> {});
    return new Call(began, System.nanoTime());
  }

  private void onLine(String line) {
    long now = System.nanoTime();
    Matcher event = EVENT.matcher(line);
    if (event.find()) {
      nodeHost.saw(event.group(2), event.group(1).equals("Join"), now);
    }
  }

  /** The agent says goodbye only on an interrupt. */
  @Override
  public Call stop() {
    String sent = nodeHost.host().run("date +%s%N && kill -INT " + process().pid());
    long began = NodeHost.nanoTimeAt(Long.parseLong(sent.strip()));
    process().onExit().join();
    return new Call(began, System.nanoTime());
  }

  @Override
  public Process process() {
    return Objects.requireNonNull(agent);
  }
}
