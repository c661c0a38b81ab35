package dev.earshot.cli.demo;

import static dev.earshot.cli.demo.DemoNetwork.FAR_END;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import dev.earshot.cli.common.Exit;
import dev.earshot.cli.common.Subcommand;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import picocli.CommandLine.Command;

/** Runs five real nodes, and tells what they observe. It fails if they observe anything else. */
@Command(
    name = "demo",
    description = "Run five nodes in a line on loopback, and watch them meet, look up and crash.")
public final class DemoCommand extends Subcommand {
  private static final int STEP_TIMEOUT_SECONDS = 30;

  private final long startNanos = System.nanoTime();

  @Override
  public Integer call() throws IOException, InterruptedException {
    say("Five nodes on loopback UDP. Each hears only the next in line:");
    say("  %s", String.join(" -- ", DemoNetwork.NAMES));
    try (DemoNetwork network = new DemoNetwork()) {
      network.start();
      arrivals(network.nearEnd());
      lookup(network.nearEnd());
      Instant before = crash(network);
      neighbors(network.nextToFarEnd(), before);
    }
    say("Done. No server took part, and no packet left this machine.");
    return Exit.OK;
  }

  private void arrivals(Earshot node) throws InterruptedException {
    for (String name : DemoNetwork.NAMES.subList(1, DemoNetwork.NAMES.size())) {
      await(next(node, NodeId.of(name), PeerEvent.Kind.ARRIVED), name + " to arrive");
      say("%s sees %s arrive.", node.id(), name);
    }
  }

  private void lookup(Earshot node) throws InterruptedException {
    long askedNanos = System.nanoTime();
    List<Match> matches = await(node.lookup(DemoNetwork.KEY), "the lookup");
    check(matches.size() == 1, "the lookup found " + matches.size() + " offers, not one");
    Match match = matches.get(0);
    check(match.origin().equals(FAR_END), "the offer came from " + match.origin());
    say(
        "%s looks up \"%s\", and in %.2f s has %s from %s, at the far end.",
        node.id(), DemoNetwork.KEY, secondsSince(askedNanos), match.value(), match.origin());
  }

  /** Returns a time at which the far end was still alive. */
  private Instant crash(DemoNetwork network) throws InterruptedException {
    Earshot node = network.nearEnd();
    check(node.isPresent(FAR_END), FAR_END + " left too early");
    CompletableFuture<Void> left = next(node, FAR_END, PeerEvent.Kind.LEFT);
    Instant alive = Instant.now();
    long killedNanos = System.nanoTime();
    network.killFarEnd();
    say("%s's process is killed. It says no goodbye.", FAR_END);
    await(left, "the crash to be noticed");
    say("%s sees %s leave, %.1f s after the crash.", node.id(), FAR_END, secondsSince(killedNanos));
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
      return step.get(STEP_TIMEOUT_SECONDS, SECONDS);
    } catch (TimeoutException e) {
      throw new IllegalStateException(
          "waited " + STEP_TIMEOUT_SECONDS + " s in vain for " + what, e);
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
    out()
        .printf(Locale.ROOT, "%5.1f s  ", secondsSince(startNanos))
        .printf(Locale.ROOT, format, values)
        .println();
  }
}
