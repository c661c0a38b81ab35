package dev.earshot.lookup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.testkit.TestNetwork;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Nodes, links and offers come and go at once, and afterwards every holder has the truth. No
 * presence hides a copy that should have gone. {@code -Dseeds=1000} runs more, from {@code
 * -DfirstSeed}.
 */
class RandomChangesTest {
  private static final int SIDE = 6;
  private static final int KEYS = 4;

  private record Published(String origin, Offer offer, Subscription subscription) {}

  private final List<Published> offers = new ArrayList<>();
  private final List<List<String>> links = new ArrayList<>();
  private TestNetwork net;
  private SplittableRandom random;
  private double delivery;
  private int serial;

  static LongStream seeds() {
    long first = Long.getLong("firstSeed", 3);
    return LongStream.range(first, first + Long.getLong("seeds", 2));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void walksFindExactlyWhatIsOffered(long seed) {
    random = new SplittableRandom(seed);
    delivery = seed % 4 < 2 ? 1 : 0.85;
    String provider = seed % 3 == 1 ? "valley-walk" : "rigs";
    net = new TestNetwork(seed, "lookup", provider, "presence", "none");
    boolean hasRate = seed % 5 >= 3;
    if (hasRate) {
      net.sim.sharedMedium(seed % 5 == 3 ? 1_000_000 : 250_000);
    }
    for (int i = 0; i < SIDE * SIDE; i++) {
      if (i % SIDE > 0) {
        link("n" + i, "n" + (i - 1));
      }
      if (i >= SIDE) {
        link("n" + i, "n" + (i - SIDE));
      }
      net.start("n" + i);
    }
    net.run(hasRate ? 25 : 8);

    for (int step = 0; step < 8; step++) {
      changeTheNetwork(seed);
      for (int i = 0; i < 6; i++) {
        changeAnOffer();
        net.run(random.nextDouble(step % 2 == 0 ? 0.05 : 2));
      }
    }
    net.run(40);

    // On a channel with a rate, a walk may time out though nothing is in doubt.
    int tries = hasRate ? 3 : 1;
    for (String asker : net.nodes.keySet()) {
      String key = "k" + random.nextInt(KEYS);
      assertThat(IntStream.range(0, tries).anyMatch(i -> findsByAWalk(asker, key))).isTrue();
    }
    assertThat(net.total("dropped{reason=malformed}")).isZero();
  }

  /** Asserts that the lookup is right, and tells whether it needed no search. */
  private boolean findsByAWalk(String asker, String key) {
    long searches = net.meter(asker, "lookup.searches");
    Set<String> reached = reachedFrom(asker);
    assertThat(net.values(asker, Query.of(key).withMaxAge(Duration.ofDays(1))))
        .containsExactlyInAnyOrderElementsOf(
            offers.stream()
                .filter(each -> reached.contains(each.origin()))
                .filter(each -> each.offer().keys().contains(key))
                .map(each -> each.offer().value())
                .toList());
    boolean walked = net.meter(asker, "lookup.searches") == searches;
    if (!walked) {
      // The search's own traffic would delay the next walk.
      net.run(10);
    }
    return walked;
  }

  private void changeTheNetwork(long seed) {
    String id = anyId();
    switch (random.nextInt(7)) {
      case 0 -> net.crash(id);
      case 1 -> net.close(id);
      case 2, 4 ->
          net.sim.outage(
              id, Duration.ofMillis(random.nextInt(3_000, seed % 2 == 0 ? 6_000 : 16_000)));
      case 3 -> {
        String newcomer = "g" + serial++;
        link(newcomer, id);
        link(newcomer, anyId());
        net.start(newcomer);
        publish(newcomer);
      }
      default ->
          IntStream.range(0, 2)
              .mapToObj(i -> links.remove(random.nextInt(links.size())))
              .forEach(ends -> cut(ends.get(0), ends.get(1)));
    }
    offers.removeIf(each -> !net.nodes.containsKey(each.origin()));
  }

  private void changeAnOffer() {
    if (offers.isEmpty() || random.nextInt(3) > 0) {
      publish(anyId());
      return;
    }
    Published last = offers.remove(offers.size() - 1);
    last.subscription().close();
    if (random.nextBoolean()) {
      offers.add(
          new Published(
              last.origin(), last.offer(), net.node(last.origin()).publish(last.offer())));
    }
  }

  private void publish(String id) {
    Offer offer = Offer.of("k" + random.nextInt(KEYS), "v" + serial++);
    offers.add(new Published(id, offer, net.node(id).publish(offer)));
  }

  private void link(String a, String b) {
    links.add(List.of(a, b));
    net.sim.link(a, b, delivery, delivery);
  }

  private void cut(String a, String b) {
    links.removeIf(ends -> ends.contains(a) && ends.contains(b));
    net.cut(a, b);
  }

  private String anyId() {
    return List.copyOf(net.nodes.keySet()).get(random.nextInt(net.nodes.size()));
  }

  private Set<String> reachedFrom(String id) {
    Set<String> reached = new HashSet<>(Set.of(id));
    for (boolean grown = true; grown; ) {
      grown = false;
      for (List<String> ends : links) {
        if (net.nodes.keySet().containsAll(ends) && ends.stream().anyMatch(reached::contains)) {
          grown |= reached.addAll(ends);
        }
      }
    }
    return reached;
  }
}
