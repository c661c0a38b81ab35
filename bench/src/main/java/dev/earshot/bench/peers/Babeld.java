package dev.earshot.bench.peers;

import dev.earshot.bench.peers.Testbed.Call;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The routing daemon. The node named n7 announces the address 10.99.0.7, and is present to those
 * whose kernel has a usable route to it. Neighbours know each other by link-local address, so a new
 * name gets a new one.
 */
final class Babeld implements Program {
  private static final Pattern ROUTE =
      Pattern.compile("(Deleted )?(unreachable )?10\\.99\\.(\\d+)\\.(\\d+) .*");

  private final Path folder;
  private final NodeHost nodeHost;
  private final Path log;
  private final List<String> command = new ArrayList<>();
  private @Nullable Process daemon;

  Babeld(Path program, NodeHost nodeHost, List<String> options, Path log) {
    folder = program.toAbsolutePath().resolveSibling("");
    this.nodeHost = nodeHost;
    this.log = log;
    // No configuration, pid or state file, and a new router id at each start.
    command.addAll(List.of(program.toString(), "-c", "/dev/null", "-I", "", "-S", "", "-r"));
    command.addAll(List.of("-C", "redistribute local ip 10.99.0.0/16 allow"));
    command.addAll(List.of("-C", "redistribute local deny"));
    command.addAll(options);
    command.add(NodeHost.WIRE);
    Process monitor = nodeHost.host().launch(new ProcessBuilder("ip", "-4", "monitor", "route"));
    NodeHost.follow(monitor, this::onRoute, () -> {});
  }

  private void onRoute(String line) {
    long now = System.nanoTime();
    Matcher route = ROUTE.matcher(line);
    if (route.matches()) {
      int number = Integer.parseInt(route.group(3)) << 8 | Integer.parseInt(route.group(4));
      nodeHost.saw("n" + number, route.group(1) == null && route.group(2) == null, now);
    }
  }

  @Override
  public Call start(String name) {
    int number = Integer.parseInt(name.substring(1));
    nodeHost
        .host()
        .run(
            """
            ip address flush dev lo scope global && ip address add 10.99.%d.%d/32 dev lo &&
              ip -6 address flush dev %s && ip address add fe80::%x/64 dev %3$s
            """
                .formatted(number >> 8, number & 0xff, NodeHost.WIRE, number + 1));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(Redirect.appendTo(log.toFile()));
    builder.environment().put("LD_LIBRARY_PATH", folder.toString());
    long began = System.nanoTime();
    daemon = nodeHost.host().launch(builder);
    return new Call(began, System.nanoTime());
  }

  @Override
  public Call stop() {
    long began = System.nanoTime();
    process().destroy();
    process().onExit().join();
    return new Call(began, System.nanoTime());
  }

  @Override
  public Process process() {
    return Objects.requireNonNull(daemon);
  }
}
