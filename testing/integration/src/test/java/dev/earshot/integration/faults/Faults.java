package dev.earshot.integration.faults;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;

/**
 * Draws faults, and shocks that hit many nodes at once. Each ends by the calm, but some partitions,
 * one-way links and departures stay.
 */
final class Faults {
  /** A node that pauses for no longer stays reachable. */
  private static final Duration STALL = Duration.ofSeconds(4);

  final List<String> log = new ArrayList<>();

  private final Mesh mesh;
  private final Usage usage;
  private final List<Runnable> mends = new ArrayList<>();

  Faults(Mesh mesh, Usage usage) {
    this.usage = usage;
    this.mesh = mesh;
  }

  void strike() {
    int place = mesh.any();
    String id = Mesh.id(place);
    Duration span = Duration.ofMillis(mesh.random.nextLong(100L << mesh.random.nextInt(1, 10)));
    double chance = mesh.random.nextDouble(0.05, 0.5);
    boolean stays = mesh.random.nextInt(4) == 0;
    String what =
        switch (mesh.random.nextInt(mesh.apps[place] == null ? 6 : 10)) {
          case 0 -> lasting("loss", span, on -> mesh.setLoss(on > 0 ? chance : 0));
          case 1 -> lasting("duplication", span, on -> mesh.sim.duplicate(on > 0 ? chance : 0));
          case 2 -> lasting("corruption", span, on -> mesh.sim.corrupt(on > 0 ? chance : 0));
          case 3 -> {
            Duration delay = Duration.ofMillis(1L << mesh.random.nextInt(4, 15));
            yield lasting("reordering", span, on -> mesh.sim.reorder(on > 0 ? chance : 0, delay));
          }
          case 4 -> lasting("partition at " + id, stays ? null : span, on -> split(place, on));
          case 5 -> oneWay(place, stays ? null : span);
          case 6 -> {
            mesh.sim.pause(id, span.dividedBy(2));
            if (span.dividedBy(2).compareTo(STALL) > 0) {
              mesh.disturb(place, span.dividedBy(2));
            }
            yield "pause of " + id + " for " + span.dividedBy(2);
          }
          case 7 -> {
            mesh.sim.stepClock(id, Duration.ofHours(stays ? -56 * 8_766 : chance < 0.3 ? 1 : -1));
            yield "clock step of " + id;
          }
          default -> restart(place, stays ? null : span);
        };
    log.add(mesh.sim.now() + " " + what);
  }

  void shock() {
    Duration span = Duration.ofMillis(mesh.random.nextLong(1_000, 20_000));
    String what =
        switch (mesh.random.nextInt(6)) {
          case 0 -> {
            mesh.sim.outage(span);
            mesh.running().forEach(place -> mesh.disturb(place, span));
            yield "outage for " + span;
          }
          case 1 -> slowCpus(span);
          case 2 -> restartHalf(span);
          default -> usage.burst();
        };
    log.add(mesh.sim.now() + " " + what);
  }

  void calm() {
    List.copyOf(mends).forEach(this::mend);
  }

  private String oneWay(int place, Duration span) {
    boolean deaf = mesh.random.nextBoolean();
    int[] others = mesh.random.ints(mesh.size, 0, mesh.size).toArray();
    return lasting(
        "one-way links " + (deaf ? "from " : "to ") + Mesh.id(place),
        span,
        change -> {
          for (int other : others) {
            mesh.block(deaf ? other : place, deaf ? place : other, change);
          }
        });
  }

  private String restart(int place, Duration span) {
    boolean cleanly = mesh.random.nextBoolean();
    return lasting(
        (cleanly ? "close of " : "crash of ") + Mesh.id(place),
        span,
        change -> {
          if (change > 0) {
            mesh.stop(place, cleanly);
          } else {
            mesh.start(place);
          }
        });
  }

  private String restartHalf(Duration span) {
    boolean cleanly = mesh.random.nextBoolean();
    List<Integer> half =
        mesh.running().stream().filter(place -> mesh.random.nextBoolean()).toList();
    return lasting(
        (cleanly ? "close of " : "crash of ") + half,
        span,
        change -> half.forEach(change > 0 ? place -> mesh.stop(place, cleanly) : mesh::start));
  }

  private String slowCpus(Duration span) {
    Duration perTask = Duration.ofMillis(1L << mesh.random.nextInt(6));
    return lasting(
        "CPUs that take " + perTask + " a task",
        span,
        change ->
            mesh.running()
                .forEach(
                    place ->
                        mesh.sim.slowCpu(Mesh.id(place), change > 0 ? perTask : Duration.ZERO)));
  }

  private void split(int border, int change) {
    for (int a = 0; a < border; a++) {
      for (int b = border; b < mesh.size; b++) {
        mesh.block(a, b, change);
        mesh.block(b, a, change);
      }
    }
  }

  /** Calls the fault with 1 now, and with -1 after the span, unless that is null. */
  private String lasting(String name, Duration span, IntConsumer fault) {
    fault.accept(1);
    if (span == null) {
      return name + " for good";
    }
    Runnable end = () -> fault.accept(-1);
    mends.add(end);
    mesh.sim.scheduler().after(span, () -> mend(end));
    return name + " for " + span;
  }

  private void mend(Runnable end) {
    if (mends.remove(end)) {
      end.run();
    }
  }
}
