package dev.earshot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.earshot.spi.Hashes;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class KeyPlacementTest {
  private final List<NodeId> nodes =
      IntStream.range(0, 12).mapToObj(i -> NodeId.of("n" + i)).toList();
  private final KeyPlacement placement = KeyPlacement.among(nodes);

  @Test
  void theHoldersAreThoseThatFollowTheKeyRoundTheRing() {
    for (String key : IntStream.range(0, 60).mapToObj(i -> "n" + i).toList()) {
      long position = Hashes.of(key) >>> 32;
      Comparator<NodeId> nearest =
          Comparator.comparingLong(id -> ((id.fingerprint() >>> 32) - position) & 0xffff_ffffL);

      assertThat(placement.holdersOf(key, 3))
          .isEqualTo(nodes.stream().sorted(nearest).limit(3).toList());
    }
  }

  @Test
  void takesEachNodeOnceAndAKeyInNfc() {
    NodeId one = nodes.get(0);

    assertThat(KeyPlacement.among(List.of(one, one)).holdersOf("k", 5)).containsExactly(one);
    assertThat(placement.holdersOf("e\u0301", 3)).isEqualTo(placement.holdersOf("\u00e9", 3));
  }

  @Test
  void refusesNoNodesNoCopiesAndNoKey() {
    assertThatIllegalArgumentException().isThrownBy(() -> KeyPlacement.among(List.of()));
    assertThatIllegalArgumentException().isThrownBy(() -> placement.holdersOf("k", 0));
    assertThatIllegalArgumentException().isThrownBy(() -> placement.holdersOf("", 1));
  }
}
