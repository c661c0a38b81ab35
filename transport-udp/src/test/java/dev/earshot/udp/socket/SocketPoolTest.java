package dev.earshot.udp.socket;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SocketPoolTest {
  private final Set<String> refused = new HashSet<>();
  private final List<String> tries = new ArrayList<>();
  private final SocketPool<String, String> pool =
      new SocketPool<>(this::open, socket -> Futures.done(), (key, failure) -> {});

  @Test
  void whatFailedToOpenIsTriedAgainUntilAllIsOpen() {
    List<String> wanted = List.of("eth0", "wlan0");
    refused.add("wlan0");
    pool.update(wanted).join();
    assertThat(pool.isUpToDate(wanted)).isFalse();

    refused.clear();
    pool.update(wanted).join();
    pool.update(wanted).join();

    assertThat(tries).containsExactly("eth0", "wlan0", "wlan0");
    assertThat(pool.isUpToDate(wanted)).isTrue();
    assertThat(pool.isUpToDate(List.of("eth0"))).isFalse();
  }

  private CompletableFuture<String> open(String key) {
    tries.add(key);
    return refused.contains(key)
        ? CompletableFuture.failedFuture(new IOException("refused"))
        : CompletableFuture.completedFuture(key);
  }
}
