package dev.earshot.core.config;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class KindTest {
  /** Core knows them by name alone, so no compiler notices when one moves. */
  @Test
  void theStarterBringsTheDefaultProviderOfEveryKind() {
    assertThat(Kind.values()).allMatch(Kind::hasDefaultOnClassPath);
  }
}
