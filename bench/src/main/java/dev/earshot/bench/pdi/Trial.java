package dev.earshot.bench.pdi;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Subscription;
import dev.earshot.bench.Mesh;
import dev.earshot.sim.Movement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;

/**
 * One run: people who walk a square kilometre and ask, and the truth to hold the answers against.
 */
final class Trial {
  static final double SIDE = 1_000;
  private static final String LOOKUP_BYTES = "earshot.lookup.bytes";

  /**
   * What a run measured after its first tenth.
   *
   * @param hitRate the fresh values found, over all that were on offer anywhere
   * @param staleRate the share of values found that were no longer on offer
   * @param bytesPerQuery of lookup frames, sent by all nodes
   */
  record Tally(double hitRate, double staleRate, double bytesPerQuery) {}

  /** A node, with what ends when it crashes. */
  final class Member {
    final Earshot node;
    private final Set<Offer> offers = new HashSet<>();
    private boolean gone;

    private Member(Earshot node) {
      this.node = node;
    }

    Subscription publish(Offer offer) {
      Subscription published = node.publish(offer);
      offers.add(offer);
      offer.keys().forEach(key -> valuesUnder(key).add(offer.value()));
      return () -> {
        published.close();
        offers.remove(offer);
        forget(offer);
      };
    }

    /** Runs the task after so many seconds, unless the node has crashed by then. */
    void after(double delay, Runnable task) {
      Trial.this.after(
          delay,
          () -> {
            if (!gone) {
              task.run();
            }
          });
    }

    /** Runs the task again and again, after pauses that are exponential with that mean. */
    void atRandom(double meanSeconds, Runnable task) {
      after(
          random.nextExponential() * meanSeconds,
          () -> {
            task.run();
            atRandom(meanSeconds, task);
          });
    }

    void ask(String key) {
      ask(key, valuesUnder(key));
    }

    /** Looks the key up, and compares with the truth as it is when the lookup completes. */
    void ask(String key, Set<String> truth) {
      var unused = node.lookup(scenario.query(key)).thenAccept(matches -> count(matches, truth));
    }

    private void crash() {
      gone = true;
      offers.forEach(Trial.this::forget);
      bytes += mesh.meter(node.id().value(), LOOKUP_BYTES);
      mesh.crash(node.id().value());
    }
  }

  final Scenario scenario;
  final RandomGenerator random;
  final int seconds;
  private final Mesh mesh;
  private final List<Member> members = new ArrayList<>();
  private final Map<String, Set<String>> onOffer = new HashMap<>();
  private int started;
  private long queries;
  private long wanted;
  private long fresh;
  private long stale;
  private long bytes;

  Trial(Scenario scenario, long seed, int seconds) {
    this.scenario = scenario;
    this.seconds = seconds;
    mesh = scenario.mesh(seed);
    random = mesh.random;
  }

  static Movement walk(long seed, int pauseSeconds) {
    return Movement.randomWaypoint(seed, SIDE, 0.1, 2, Duration.ofSeconds(pauseSeconds));
  }

  Member addWalker() {
    Member member = add(builder -> builder);
    mesh.sim.move(member.node.id().value(), walk(random.nextLong(), 50));
    return member;
  }

  Member addStation(UnaryOperator<Earshot.Builder> setUp) {
    Member member = add(setUp);
    mesh.sim.place(member.node.id().value(), random.nextDouble(SIDE), random.nextDouble(SIDE));
    return member;
  }

  /** Has 30% as many nodes as there are crash in two hours, each giving way to a newcomer. */
  void churn(Consumer<Member> welcome) {
    after(
        random.nextExponential() * 7_200 / (0.3 * scenario.nodes()),
        () -> {
          members.remove(random.nextInt(members.size())).crash();
          welcome.accept(addWalker());
          churn(welcome);
        });
  }

  List<Member> members() {
    return members;
  }

  Tally run() {
    mesh.sim.run(Duration.ofSeconds(seconds / 10));
    queries = 0;
    wanted = 0;
    fresh = 0;
    stale = 0;
    bytes = -mesh.total(LOOKUP_BYTES);
    mesh.sim.run(Duration.ofSeconds(seconds - seconds / 10));
    bytes += mesh.total(LOOKUP_BYTES);
    return new Tally(
        (double) fresh / wanted, (double) stale / (fresh + stale), (double) bytes / queries);
  }

  private Member add(UnaryOperator<Earshot.Builder> setUp) {
    Member member = new Member(mesh.start("n" + started++, setUp));
    members.add(member);
    return member;
  }

  private void after(double delay, Runnable task) {
    mesh.sim.scheduler().after(Duration.ofNanos((long) (delay * 1e9)), task);
  }

  private void count(List<Match> matches, Set<String> truth) {
    List<String> values = matches.stream().map(Match::value).distinct().toList();
    long good = values.stream().filter(truth::contains).count();
    queries++;
    wanted += truth.size();
    fresh += good;
    stale += values.size() - good;
  }

  private Set<String> valuesUnder(String key) {
    return onOffer.computeIfAbsent(key, unused -> new HashSet<>());
  }

  private void forget(Offer offer) {
    offer.keys().forEach(key -> valuesUnder(key).remove(offer.value()));
  }
}
