package dev.earshot.toolkit.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BackoffTest {
  @Test
  void delaysDoubleUpToTheLimitHoweverManyTheTries() {
    Backoff backoff = new Backoff(100, 500);
    assertThat(IntStream.of(0, 1, 2, 3, 64, Integer.MAX_VALUE).mapToLong(backoff::delayNanos))
        .containsExactly(100L, 200L, 400L, 500L, 500L, 500L);
  }
}
