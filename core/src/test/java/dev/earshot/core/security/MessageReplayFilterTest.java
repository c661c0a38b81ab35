package dev.earshot.core.security;

import static dev.earshot.spi.Signatures.Purpose.BROADCAST;
import static dev.earshot.spi.Signatures.Purpose.MESSAGE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.NodeId;
import dev.earshot.core.security.SignedPayload.MessageId;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class MessageReplayFilterTest {
  private static final NodeId A = NodeId.of("a");

  private final MessageReplayFilter stamps = new MessageReplayFilter();

  @Test
  void eachStampIsNewOnceInAnyOrder() {
    SplittableRandom random = new SplittableRandom(1);
    Set<MessageId> seen = new HashSet<>();
    for (int i = 0; i < 10_000; i++) {
      MessageId stamp = new MessageId(random.nextInt(3), random.nextInt(2_000));
      assertThat(stamps.isNew(A, MESSAGE, "t", stamp)).isEqualTo(seen.add(stamp));
      stamps.add(A, MESSAGE, "t", stamp);
    }
    assertThat(seen).allMatch(stamp -> stamps.isNew(A, BROADCAST, "t", stamp));
  }

  @Test
  void pastTheLimitOldGapsCloseAndNothingBecomesNewAgain() {
    for (int serial = 1; serial < 10_000; serial += 2) {
      stamps.add(A, MESSAGE, "t", new MessageId(1, serial));
    }
    assertThat(stamps.isNew(A, MESSAGE, "t", new MessageId(1, 0))).isFalse();
    assertThat(stamps.isNew(A, MESSAGE, "t", new MessageId(1, 1))).isFalse();
    assertThat(stamps.isNew(A, MESSAGE, "t", new MessageId(1, 9_000))).isTrue();
  }

  @Test
  void otherTopicsAndSendersNeitherBarALateLetterNorLetARepeatIn() {
    stamps.add(A, MESSAGE, "early", new MessageId(1, 0));
    for (int serial = 3; serial < 3_000; serial += 2) {
      for (int run = 1; run < 100; run++) {
        stamps.add(A, MESSAGE, "busy", new MessageId(run, serial));
      }
    }
    assertThat(stamps.isNew(A, MESSAGE, "late", new MessageId(1, 1))).isTrue();
    assertThat(stamps.isNew(A, MESSAGE, "early", new MessageId(1, 0))).isFalse();
  }
}
