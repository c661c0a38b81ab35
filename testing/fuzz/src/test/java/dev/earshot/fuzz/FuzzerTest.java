package dev.earshot.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keeps the targets working, and what they found mended. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FuzzerTest {
  static Set<String> targets() {
    return Fuzzer.TARGETS.keySet();
  }

  static List<Path> findings() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("findings"))) {
      return files.sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("targets")
  void theLongestSeedPasses(String name) {
    Target target = Fuzzer.TARGETS.get(name);
    List<byte[]> seeds = target.seeds();
    assertThat(seeds).hasSizeGreaterThan(1);
    assertThatCode(() -> target.feed(seeds.get(seeds.size() - 1))).doesNotThrowAnyException();
  }

  @ParameterizedTest
  @MethodSource("findings")
  void aKeptInputPasses(Path file) throws IOException {
    String name =
        targets().stream()
            .filter(file.getFileName().toString()::startsWith)
            .findAny()
            .orElseThrow();
    Target target = Fuzzer.TARGETS.get(name);
    target.feed(target.seeds().get(0));
    assertThatCode(() -> Fuzzer.withinAllocation(() -> target.feed(Files.readAllBytes(file))))
        .doesNotThrowAnyException();
  }

  @Test
  void theSeedsHoldEveryMessageThatLookupsShare() {
    List<byte[]> seeds = Fuzzer.TARGETS.get("frames-default").seeds();
    assertThat(seeds.stream().filter(seed -> seed[0] == 0x20).map(seed -> (int) seed[3]))
        .containsAll(IntStream.range(0, 32).boxed().toList());
  }

  @Test
  void tooMuchAllocationIsAFailure() {
    assertThatThrownBy(
            () -> Fuzzer.withinAllocation(() -> assertThat(new byte[65 << 20]).isNotEmpty()))
        .hasMessageContaining("allocates");
  }
}
