package dev.earshot.bench.peers;

import static dev.earshot.bench.peers.Trial.Step.CUTS;
import static dev.earshot.bench.peers.Trial.Step.IDLE;
import static dev.earshot.bench.peers.Trial.Step.KILLS;
import static dev.earshot.bench.peers.Trial.Step.LEAVES;
import static dev.earshot.bench.peers.Trial.Step.LOSS;

import dev.earshot.bench.peers.Trial.Step;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.BiConsumer;

/**
 * Runs one system after another. A system's trials mostly wait for its timers, so they run side by
 * side, each in a lab of its own. Twenty JVMs that start together need both cores, so their trial
 * on the slow channel runs alone.
 */
final class Run {
  private static final int SIMULATIONS = 5;

  private final Trial.Plan plan;
  private final Samples samples;
  private final Installation installation;
  private final Path scratch;
  private final int jvms;
  private final CpuLock cpu = new CpuLock();
  private volatile boolean isComplete = true;

  Run(Trial.Plan plan, Samples samples, Installation installation, Path scratch, int jvms) {
    this.plan = plan;
    this.samples = samples;
    this.installation = installation;
    this.scratch = scratch;
    this.jvms = jvms;
  }

  /** Tells whether every trial came to its end. */
  boolean all(List<Contender> contenders, List<Network> networks, long seed) {
    for (String system : contenders.stream().map(c -> c.system).distinct().toList()) {
      List<Contender> variants = contenders.stream().filter(c -> c.system.equals(system)).toList();
      if (variants.contains(Contender.SIMULATED)) {
        networks.forEach(network -> simulate(network, seed));
        continue;
      }
      Contender first = variants.get(0);
      Runnable slow = () -> onSlowChannel(first, networks);
      if (first.isJvm()) {
        sideBySide(variants, networks, seed);
        slow.run();
      } else {
        CompletableFuture<?> beside = CompletableFuture.runAsync(slow, Run::inNewThread);
        sideBySide(variants, networks, seed);
        beside.join();
      }
    }
    return isComplete;
  }

  private void sideBySide(List<Contender> variants, List<Network> networks, long seed) {
    Semaphore room = new Semaphore(jvms);
    List<CompletableFuture<?>> trials = new ArrayList<>();
    for (Contender contender : variants) {
      for (Network network : networks) {
        int needed = contender.isJvm() ? Math.min(jvms, network.nodes) : 0;
        for (List<Step> steps : scripts(contender, network)) {
          BiConsumer<RealTestbed, PresenceLog> trial =
              (bed, presence) ->
                  new Trial(contender, network, plan, seed, bed, presence, samples).run(steps);
          room.acquireUninterruptibly(needed);
          trials.add(
              CompletableFuture.runAsync(() -> inLab(contender, network, trial), Run::inNewThread)
                  .whenComplete((ended, failure) -> room.release(needed)));
        }
      }
    }
    trials.forEach(CompletableFuture::join);
  }

  private void onSlowChannel(Contender contender, List<Network> networks) {
    if (networks.contains(Network.SLOW) && !contender.isTuned()) {
      inLab(
          contender,
          Network.SLOW,
          (bed, presence) -> new SlowTrial(contender, bed, presence, samples).run(plan.rounds()));
    }
  }

  /** For tasks that block, of which the common pool would run too few at once. */
  static void inNewThread(Runnable task) {
    new Thread(task).start();
  }

  private List<List<Step>> scripts(Contender contender, Network network) {
    if (network == Network.SLOW || (network == Network.CHAIN && !contender.relays())) {
      return List.of();
    }
    if (contender.isTuned()) {
      return List.of(List.of(IDLE, CUTS));
    }
    List<List<Step>> scripts =
        new ArrayList<>(List.of(List.of(LEAVES, CUTS), List.of(IDLE, KILLS)));
    if (!plan.window().isZero()) {
      scripts.add(List.of(LOSS));
    }
    return scripts;
  }

  private void simulate(Network network, long firstSeed) {
    Contender contender = Contender.SIMULATED;
    for (long seed = firstSeed; seed < firstSeed + SIMULATIONS; seed++) {
      for (List<Step> steps : scripts(contender, network)) {
        PresenceLog presence = new PresenceLog();
        Testbed bed = new SimulatedTestbed(network, presence, seed);
        new Trial(contender, network, plan, seed, bed, presence, samples).run(steps);
      }
    }
  }

  private void inLab(Contender who, Network network, BiConsumer<RealTestbed, PresenceLog> trial) {
    String title = who.title + ", " + network.title;
    Path log = scratch.resolve(Study.word(who) + "-" + Study.word(network) + ".log");
    PresenceLog presence = new PresenceLog();
    long began = System.nanoTime();
    try (RealTestbed bed = new RealTestbed(who, network, installation, presence, cpu, log)) {
      trial.accept(bed, presence);
      System.err.printf("%s: a trial took %.0f s%n", title, (System.nanoTime() - began) / 1e9);
    } catch (RuntimeException e) {
      System.err.printf("%s: failed with %s. See %s%n", title, e, log);
      isComplete = false;
    }
  }
}
