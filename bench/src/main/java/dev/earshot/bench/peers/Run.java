package dev.earshot.bench.peers;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;

/** Runs trials side by side, each in a lab of its own, as many at once as there may be JVMs. */
final class Run {
  private static final int SIMULATIONS = 5;

  private record Entry(Contender contender, Network network, int jvms, long seed) {}

  private final Trial.Plan plan;
  private final Samples samples;
  private final Path modules;
  private final Path babeld;
  private final Path scratch;
  private final CpuLock cpu = new CpuLock();
  private final Map<String, Library> libraries = new HashMap<>();

  Run(Trial.Plan plan, Samples samples, Path modules, Path babeld, Path scratch) {
    this.plan = plan;
    this.samples = samples;
    this.modules = modules;
    this.babeld = babeld;
    this.scratch = scratch;
  }

  /** Tells whether every trial came to its end. */
  boolean all(List<Contender> contenders, List<Network> networks, int jvms, long seed)
      throws IOException {
    Files.createDirectories(scratch);
    List<Entry> entries = new ArrayList<>();
    for (Contender contender : contenders) {
      if (contender.isJvm() && !libraries.containsKey(contender.system)) {
        libraries.put(contender.system, Library.install(modules, contender.system, scratch));
      }
      for (Network network : networks) {
        int needed = contender.isJvm() ? Math.min(jvms, network.nodes) : 0;
        for (int i = 0; i < (contender == Contender.SIMULATED ? SIMULATIONS : 1); i++) {
          entries.add(new Entry(contender, network, needed, seed + i));
        }
      }
    }
    entries.sort(Comparator.comparingInt(Entry::jvms));
    Semaphore room = new Semaphore(jvms);
    List<CompletableFuture<Boolean>> trials = new ArrayList<>();
    for (Entry entry : entries) {
      room.acquireUninterruptibly(entry.jvms);
      trials.add(
          CompletableFuture.supplyAsync(
                  () -> one(entry.contender, entry.network, entry.seed),
                  task -> new Thread(task).start())
              .whenComplete((ended, failure) -> room.release(entry.jvms)));
    }
    return !trials.stream().map(CompletableFuture::join).toList().contains(false);
  }

  private boolean one(Contender contender, Network network, long seed) {
    String title = contender.title + ", " + network.title;
    Path log = scratch.resolve(Study.word(contender) + "-" + Study.word(network) + ".log");
    PresenceLog presence = new PresenceLog();
    System.err.println(title + ": begins");
    try (Testbed bed =
        contender == Contender.SIMULATED
            ? new SimulatedTestbed(network, presence, seed)
            : new RealTestbed(
                network, presence, cpu, nodeHost -> launch(contender, network, nodeHost, log))) {
      new Trial(contender, network, plan, seed, bed, presence, samples).run();
      System.err.println(title + ": done");
      return true;
    } catch (RuntimeException e) {
      System.err.printf("%s: failed with %s. See %s%n", title, e, log);
      return false;
    }
  }

  private Program launch(Contender contender, Network network, NodeHost nodeHost, Path log) {
    if (!contender.isJvm()) {
      return new Babeld(babeld, nodeHost, contender.options(), log);
    }
    Library library = Objects.requireNonNull(libraries.get(contender.system));
    List<String> options = new ArrayList<>(contender.options());
    if (nodeHost.node()
        != network.last()) { // Its first start is timed, so it loads its own classes.
      options.add(library.shareClasses());
    }
    return library.launch(nodeHost, options, log);
  }
}
