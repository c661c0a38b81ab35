package dev.earshot.bench.peers;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/** A process and a network namespace for each node, all on one bridge. */
final class RealTestbed implements Testbed {
  private static final long POLL_NANOS = MILLISECONDS.toNanos(50);

  private final Lab lab = new Lab();
  private final Network network;
  private final CpuLock cpu;
  private final Contender contender;
  private final Installation installation;
  private final Path log;
  private final List<NodeHost> nodeHosts = new ArrayList<>();
  private final Map<Integer, Program> programs = new HashMap<>();

  RealTestbed(
      Contender contender,
      Network network,
      Installation installation,
      PresenceLog presence,
      CpuLock cpu,
      Path log) {
    this.network = network;
    this.cpu = cpu;
    this.contender = contender;
    this.installation = installation;
    this.log = log;
    for (int node = 0; node < network.nodes; node++) {
      nodeHosts.add(NodeHost.in(lab, node, presence));
    }
    lose(0);
  }

  @Override
  public void prepare(int node) {
    programs.put(
        node, installation.launch(contender, nodeHosts.get(node), node == network.last(), log));
  }

  @Override
  public Call start(int node, String name) {
    return program(node).start(name);
  }

  @Override
  public Call stop(int node) {
    return program(node).stop();
  }

  @Override
  public long kill(int node) {
    long began = now();
    program(node).process().destroyForcibly().onExit().join();
    return began;
  }

  /** Makes all nodes share one queue of that rate, and returns a reading of its bytes. */
  LongSupplier limit(long bitsPerSecond) {
    return lab.share(NodeHost.WIRE, nodeHosts.stream().map(NodeHost::host).toList(), bitsPerSecond);
  }

  void setOutage(boolean isOut) {
    lab.setOutage(NodeHost.WIRE, isOut);
  }

  @Override
  public long cut(int node) {
    nodeHosts.get(node).host().cut(NodeHost.WIRE);
    return now();
  }

  @Override
  public void mend(int node) {
    nodeHosts.get(node).host().mend(NodeHost.WIRE);
  }

  @Override
  public void lose(int percent) {
    List<Host> hosts = nodeHosts.stream().map(NodeHost::host).toList();
    lab.radio(
        NodeHost.WIRE,
        hosts,
        (a, b) -> network.inRange(hosts.indexOf(a), hosts.indexOf(b)),
        percent);
  }

  @Override
  public long bytesSent(int node) {
    return nodeHosts.get(node).host().bytesSent(NodeHost.WIRE);
  }

  @Override
  public Duration cpuUsed(int node) {
    return program(node)
        .process()
        .info()
        .totalCpuDuration()
        .orElseThrow(() -> new IllegalStateException("Node " + node + " has ended."));
  }

  @Override
  public Map<Measure, Double> weigh(int node) {
    return installation.weigh(contender, program(node));
  }

  @Override
  public void alone(Duration limit, Runnable step) {
    cpu.take(limit, step);
  }

  @Override
  public long now() {
    return System.nanoTime();
  }

  @Override
  public boolean await(BooleanSupplier condition, Duration limit) {
    long end = now() + limit.toNanos();
    while (!condition.getAsBoolean()) {
      if (now() >= end) {
        return false;
      }
      LockSupport.parkNanos(Math.min(POLL_NANOS, end - now()));
    }
    return true;
  }

  @Override
  public void close() {
    lab.close();
  }

  private Program program(int node) {
    return Objects.requireNonNull(programs.get(node));
  }
}
