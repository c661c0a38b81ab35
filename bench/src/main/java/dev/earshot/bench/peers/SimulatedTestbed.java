package dev.earshot.bench.peers;

import dev.earshot.Earshot;
import dev.earshot.PeerEvent;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** Earshot in virtual time, with the simulator's defaults. */
final class SimulatedTestbed implements Testbed {
  private final Network network;
  private final PresenceLog presence;
  private final Simulation sim;
  private final Instant epoch;
  private final Map<Integer, String> names = new HashMap<>();
  private final Map<Integer, Earshot> nodes = new HashMap<>();
  private final Set<Integer> cut = new HashSet<>();
  private double delivery = 1;

  SimulatedTestbed(Network network, PresenceLog presence, long seed) {
    this.network = network;
    this.presence = presence;
    sim = Simulation.seeded(seed);
    epoch = sim.now();
  }

  @Override
  public void prepare(int node) {}

  @Override
  public Call start(int node, String name) {
    names.put(node, name);
    relink();
    Earshot started = sim.start(Earshot.builder("comparison").id(name));
    started.subscribe(
        e -> presence.note(node, e.peer().value(), e.kind() != PeerEvent.Kind.LEFT, now()));
    nodes.put(node, started);
    return new Call(now(), now());
  }

  @Override
  public Call stop(int node) {
    long began = now();
    Objects.requireNonNull(nodes.remove(node)).close();
    return new Call(began, now());
  }

  @Override
  public long kill(int node) {
    nodes.remove(node);
    sim.crash(Objects.requireNonNull(names.get(node)));
    return now();
  }

  @Override
  public long cut(int node) {
    cut.add(node);
    relink();
    return now();
  }

  @Override
  public void mend(int node) {
    pass(Duration.ofMillis(10)); // The goodbyes are lost first.
    cut.remove(node);
    relink();
  }

  @Override
  public void lose(int percent) {
    delivery = 1 - percent / 100.0;
    relink();
  }

  private void relink() {
    names.forEach(
        (a, first) ->
            names.forEach(
                (b, second) -> {
                  if (a < b && network.inRange(a, b)) {
                    double chance = cut.contains(a) || cut.contains(b) ? 0 : delivery;
                    sim.link(first, second, chance, chance);
                  }
                }));
  }

  @Override
  public long bytesSent(int node) {
    return sim.bytesSent(Objects.requireNonNull(names.get(node)));
  }

  @Override
  public Duration cpuUsed(int node) {
    return Duration.ZERO;
  }

  @Override
  public Map<Measure, Double> weigh(int node) {
    return Map.of();
  }

  @Override
  public void alone(Duration limit, Runnable step) {
    step.run();
  }

  @Override
  public long now() {
    return Duration.between(epoch, sim.now()).toNanos();
  }

  @Override
  public boolean await(BooleanSupplier condition, Duration limit) {
    return limit.isNegative() ? condition.getAsBoolean() : sim.runUntil(condition, limit);
  }

  @Override
  public void close() {}
}
