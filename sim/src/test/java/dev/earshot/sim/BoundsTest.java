package dev.earshot.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

/** {@link FilterModel} and {@link WalkModel} against the worked examples of their sources. */
class BoundsTest {
  @Test
  void theBestHashesAreThoseOfTransExamples() {
    assertThat(FilterModel.of(1_400, 200).bestHashes()).isEqualTo(5);
    assertThat(FilterModel.of(1_400, 200).falsePresence(5)).isCloseTo(0.0347, within(1e-4));
    assertThat(FilterModel.of(1_800, 200).bestHashes()).isEqualTo(6);
    assertThat(FilterModel.of(1_800, 200).falsePresence(6)).isCloseTo(0.0133, within(1e-4));
    assertThat(FilterModel.of(1, 200).bestHashes()).isOne();
  }

  @Test
  void theWalkToAMinimumIsThatOfShinsExample() {
    assertThat(WalkModel.of(50, 11).meanHopsToMinimum()).isCloseTo(1.54, within(0.005));
    assertThat(WalkModel.of(100, 9).localMinima()).isEqualTo(10);
  }

  @Test
  void theWalkToAHolderFollowsTheSumOfShinsLemma() {
    // With n = 10, r = 2 and d = 3 the sum is 3 (1/13 + 10/(13 × 12)).
    double hit = 3 * (1 / 13.0 + 10 / (13.0 * 12));

    assertThat(WalkModel.of(10, 3).chanceBeyondHolder(2, 4))
        .isCloseTo((1 - 2 / 11.0) * Math.pow(1 - hit, 4), within(1e-12));
  }

  @Test
  void theCopiesAreTheFewestThatWillDo() {
    WalkModel model = WalkModel.of(100, 4);
    int copies = model.copiesFor(7, 0.95);

    assertThat(model.chanceBeyondHolder(copies, 7)).isLessThanOrEqualTo(0.05);
    assertThat(model.chanceBeyondHolder(copies - 1, 7)).isGreaterThan(0.05);
    assertThat(model.copiesFor(255, 1)).isEqualTo(100);
    assertThatIllegalArgumentException().isThrownBy(() -> model.copiesFor(7, 95));
  }
}
