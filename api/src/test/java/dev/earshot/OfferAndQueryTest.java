package dev.earshot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class OfferAndQueryTest {
  private static final Offer OFFER = Offer.of("k", "v");
  private static final Query QUERY = Query.of("k");

  @Test
  void whatIsPastALimitFailsAtTheCallAndNamesTheLimit() {
    String[] keys = IntStream.range(0, 65).mapToObj(i -> "k" + i).toArray(String[]::new);

    refused(() -> Offer.of("", "v"), "1 to 256 bytes");
    refused(() -> Query.of(""), "1 to 256 bytes");
    refused(() -> Offer.of("\u00e9".repeat(129), "v"), "the limit is 256");
    refused(() -> Offer.of("k", "v".repeat(4_097)), "the limit is 4096");
    refused(() -> Offer.of(Set.of(keys), "v"), "1 to 64");
    refused(() -> Offer.of(Set.of(), "v"), "1 to 64");
    refused(() -> Query.anyOf(keys), "1 to 64");
    refused(() -> OFFER.withScore(Double.NaN), "finite");
    refused(() -> OFFER.withMaxAge(Duration.ofSeconds(-1)), "negative");
    refused(() -> QUERY.withHops(-1), "at least 0");
    refused(() -> QUERY.withLimit(0), "at least 1");
    refused(() -> QUERY.withTimeout(Duration.ofSeconds(-1)), "negative");
  }

  @Test
  void everyOptionCountsForEquality() {
    Duration second = Duration.ofSeconds(1);
    assertThat(
            List.of(
                QUERY,
                Query.anyOf("k"),
                QUERY.withHops(1),
                QUERY.withLimit(1),
                QUERY.withTimeout(second),
                QUERY.withMaxAge(second),
                QUERY.includingAbsent(),
                OFFER,
                OFFER.withScore(1),
                OFFER.withMaxAge(second)))
        .doesNotHaveDuplicates();
    assertThat(Query.of("b", "a", "a")).isEqualTo(Query.of("a", "b"));
    assertThat(OFFER.withScore(-0.0)).isEqualTo(OFFER).hasSameHashCodeAs(OFFER);
  }

  @Test
  void foreverFitsANanosecondClock() {
    Query patient = QUERY.withTimeout(ChronoUnit.FOREVER.getDuration());

    assertThat(patient.timeout().orElseThrow().toNanos()).isPositive();
  }

  @Test
  void textFromUsersStaysOnOneLine() {
    Match match = Match.of(Offer.of("a\nb", "c\nd"), NodeId.of("e\nf"), Duration.ZERO);

    assertThat(match + " " + Query.of("a\nb")).doesNotContain("\n").contains("c\\u000ad");
  }

  private static void refused(ThrowingCallable call, String limit) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(limit);
  }
}
