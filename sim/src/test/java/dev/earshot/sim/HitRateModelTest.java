package dev.earshot.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HitRateModelTest {
  private static final int NODES = 20;
  private static final int ITEMS = 100;
  private static final int BUFFER = 12;
  private static final double COVERAGE = 0.1;

  @Test
  void withoutBuffersOnlyOriginsAnswer() {
    HitRateModel model = HitRateModel.of(10, 0.2, 50, 0.9, 0);

    assertThat(model.hitRate()).isCloseTo(0.1 + 0.9 * 0.2, within(1e-9));
    assertThat(model.withPowerSaving(0.5).hitRate()).isCloseTo(0.1 + 0.9 * 0.1, within(1e-9));
    assertThat(model.withFixedInfostations(2).hitRate()).isCloseTo(0.4, within(1e-9));
    assertThat(model.withFixedInfostations(9).hitRate()).isCloseTo(1, within(1e-9));
    assertThat(model.withMobileInfostations(2).hitRate()).isCloseTo(0.36, within(1e-9));
    assertThat(model.withFixedInfostations(1).withAttempts(2).hitRate())
        .isCloseTo(0.36, within(1e-9));
    assertThat(model.withOriginsByPopularity().hitRate()).isGreaterThan(model.hitRate());
  }

  @Test
  void aBufferForEverythingHitsAlwaysAndAnItemOutOfReachNever() {
    assertThat(HitRateModel.of(10, 0.1, 50, 0.9, 500).hitRate()).isCloseTo(1, within(0.01));
    assertThat(HitRateModel.of(10, 0, 50, 0.9, 0).withFixedInfostations(1).hitRate()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "0.5, 1", "1, 3"})
  void agreesWithBuffersThatMeetAtRandom(double awake, int attempts) {
    HitRateModel model =
        HitRateModel.of(NODES, COVERAGE, ITEMS, 1, BUFFER)
            .withPowerSaving(awake)
            .withAttempts(attempts);

    assertThat(model.hitRate()).isCloseTo(play(1, awake, attempts, 10_000, 20_000), within(0.03));
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "0.5, 3"})
  void warmsAsBuffersThatMeetAtRandomDo(double awake, int attempts) {
    double[] rates =
        HitRateModel.of(NODES, COVERAGE, ITEMS, 1, BUFFER)
            .withPowerSaving(awake)
            .withAttempts(attempts)
            .warmUp()
            .hitRates(40);

    for (int queries : new int[] {2, 10, 39}) {
      double played =
          IntStream.range(0, 60)
              .mapToDouble(seed -> play(seed, awake, attempts, (queries - 1) * NODES, 2 * NODES))
              .average()
              .orElseThrow();
      assertThat(rates[queries]).isCloseTo(played, within(0.035));
    }
  }

  @ParameterizedTest
  @CsvSource({"false, 40", "true, 10"})
  void aSampleOfTheBuffersWarmsAsAllDo(boolean overhearing, int queries) {
    HitRateModel model = HitRateModel.of(256, 0.03, 400, 0.7, 50);
    double[] rates = new double[2];
    for (int run = 0; run < 6; run++) {
      int buffers = run % 2 == 0 ? 256 : BufferChain.MAX_BUFFERS;
      BufferChain chain =
          new BufferChain(
              model, BufferChain.Start.EMPTY, overhearing, buffers, new SplittableRandom(run));
      IntStream.range(0, queries).forEach(i -> chain.advance());
      rates[run % 2] += chain.hitRate() / 3;
    }

    assertThat(rates[1]).isCloseTo(rates[0], within(0.04));
  }

  @Test
  void overhearingAndFullBuffersShortenTheWarming() {
    HitRateModel model = HitRateModel.of(NODES, COVERAGE, ITEMS, 1, BUFFER);
    double warm = 0.9 * model.hitRate();
    WarmUpModel empty = model.warmUp();
    int queries = empty.queriesUntil(warm, 200).orElseThrow();

    assertThat(empty.hitRates(queries)[queries]).isCloseTo(warm, within(0.02));
    assertThat(empty.withOverhearing().queriesUntil(warm, 200).orElseThrow()).isLessThan(queries);
    assertThat(empty.withBuffersFilledByPopularity().queriesUntil(warm, 200)).hasValue(0);
    assertThat(empty.withBuffersFilledAtRandom().hitRates(0)[0])
        .isStrictlyBetween(empty.hitRates(0)[0], warm);
    assertThat(empty.queriesUntil(1, 200)).isEmpty();
  }

  @Test
  void refusesAChanceAboveOne() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> HitRateModel.of(10, 1.5, 50, 0.9, 5))
        .withMessage("coverage must be from 0 to 1, not 1.5");
  }

  private static double play(long seed, double awake, int attempts, int skipped, int counted) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Set<Integer>> buffers = new ArrayList<>();
    IntStream.range(0, NODES).forEach(node -> buffers.add(new LinkedHashSet<>()));
    int hits = 0;
    for (int query = -skipped; query < counted; query++) {
      int item = random.nextInt(ITEMS);
      while (random.nextInt(item + 1) > 0) {
        item = random.nextInt(ITEMS);
      }
      int asker = random.nextInt(NODES);
      boolean hit = false;
      for (int attempt = 0; attempt < attempts && !hit; attempt++) {
        for (int node = 0; node < NODES; node++) {
          if (node == asker || random.nextDouble() < COVERAGE * awake) {
            boolean held = buffers.get(node).remove(item) && buffers.get(node).add(item);
            hit |= held || item % NODES == node;
          }
        }
      }
      Set<Integer> own = buffers.get(asker);
      if (hit && own.add(item) && own.size() > BUFFER) {
        own.remove(own.iterator().next());
      }
      hits += hit && query >= 0 ? 1 : 0;
    }
    return (double) hits / counted;
  }
}
