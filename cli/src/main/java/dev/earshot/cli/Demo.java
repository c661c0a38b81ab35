package dev.earshot.cli;

import static dev.earshot.cli.DemoLine.FAR_END;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** Runs five real nodes, and tells what they observe. It fails if they observe anything else. */
@Command(
    name = "demo",
    description = "Run five nodes in a line on loopback, and watch them meet, look up and crash.")
final class Demo implements Callable<Integer> {
  private static final int STEP_SECONDS = 30;

  @Spec
  @SuppressWarnings("NullAway.Init") // Picocli sets it.
  CommandSpec spec;

  private final long began = System.nanoTime();

  @Override
  public Integer call() throws IOException, InterruptedException {
    say("Five nodes on loopback UDP. Each hears only the next in line:");
    say("  %s", String.join(" -- ", DemoLine.NAMES));
    try (DemoLine line = new DemoLine()) {
      line.start();
      arrivals(line.nearEnd());
      lookup(line.nearEnd());
      Instant before = crash(line);
      neighbors(line.nextToFarEnd(), before);
    }
    say("Done. No server took part, and no packet left this machine.");
    return ExitCode.OK;
  }

  private void arrivals(Earshot node) throws InterruptedException {
    for (String name : DemoLine.NAMES.subList(1, DemoLine.NAMES.size())) {
      await(next(node, NodeId.of(name), PeerEvent.Kind.ARRIVED), name + " to arrive");
      say("%s sees %s arrive.", node.id(), name);
    }
  }

  private void lookup(Earshot node) throws InterruptedException {
    long asked = System.nanoTime();
    List<Match> matches = await(node.lookup(DemoLine.KEY), "the lookup");
    check(matches.size() == 1, "the lookup found " + matches.size() + " offers, not one");
    Match match = matches.get(0);
    check(match.origin().equals(FAR_END), "the offer came from " + match.origin());
    say(
        "%s looks up \"%s\", and in %.2f s has %s from %s, at the far end.",
        node.id(), DemoLine.KEY, secondsSince(asked), match.value(), match.origin());
  }

  /** Returns a time at which the far end was still alive. */
  private Instant crash(DemoLine line) throws InterruptedException {
    Earshot node = line.nearEnd();
    check(node.isPresent(FAR_END), FAR_END + " left too early");
    CompletableFuture<Void> left = next(node, FAR_END, PeerEvent.Kind.LEFT);
    Instant alive = Instant.now();
    long killed = System.nanoTime();
    line.killFarEnd();
    say("%s's process is killed. It says no goodbye.", FAR_END);
    await(left, "the crash to be noticed");
    say("%s sees %s leave, %.1f s after the crash.", node.id(), FAR_END, secondsSince(killed));
    return alive;
  }

  private void neighbors(Earshot node, Instant before) {
    Instant now = Instant.now();
    Set<NodeId> then = node.neighborsAt(before).nodes();
    Set<NodeId> still = node.neighborsAt(now).nodes();
    check(then.contains(FAR_END), node.id() + " does not remember " + FAR_END + ": " + then);
    check(!still.contains(FAR_END), node.id() + " still has " + FAR_END + " for a neighbour");
    say(
        "%s's neighbours %d s ago: %s. Now: %s.",
        node.id(), Duration.between(before, now).toSeconds(), then, still);
  }

  private static CompletableFuture<Void> next(Earshot node, NodeId peer, PeerEvent.Kind kind) {
    CompletableFuture<Void> happened = new CompletableFuture<>();
    node.subscribe(
        peer,
        event -> {
          if (event.kind() == kind) {
            happened.complete(null);
          }
        });
    return happened;
  }

  private static <T> T await(CompletableFuture<T> step, String what) throws InterruptedException {
    try {
      return step.get(STEP_SECONDS, SECONDS);
    } catch (TimeoutException e) {
      throw new IllegalStateException("waited " + STEP_SECONDS + " s in vain for " + what, e);
    } catch (ExecutionException e) {
      throw new IllegalStateException(what + " failed: " + e.getCause(), e);
    }
  }

  private static void check(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalStateException(otherwise);
    }
  }

  private static double secondsSince(long nanos) {
    return (System.nanoTime() - nanos) / 1e9;
  }

  private void say(String format, Object... values) {
    spec.commandLine()
        .getOut()
        .printf(Locale.ROOT, "%5.1f s  ", secondsSince(began))
        .printf(Locale.ROOT, format, values)
        .println();
  }
}
