package dev.earshot.udp;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.udp.config.InterfaceScan;
import dev.earshot.udp.config.Nic;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class InterfaceScannerTest {
  private final AtomicInteger scans = new AtomicInteger();
  private final BlockingQueue<InterfaceScan> first = new LinkedBlockingQueue<>();
  private final BlockingQueue<InterfaceScan> second = new LinkedBlockingQueue<>();
  private final Consumer<InterfaceScan> one = first::add;
  private final Consumer<InterfaceScan> other = second::add;

  @Test
  void nodesShareEachScanAndItsThreadEndsWithTheLast() throws InterruptedException {
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    InterfaceScanner scanner =
        new InterfaceScanner(
            () -> {
              threads.add(Thread.currentThread());
              return numbered(scans.incrementAndGet());
            });

    scanner.add(one);
    first.take();
    scanner.add(other);
    second.take();
    InterfaceScan next = second.take();
    while (!first.take().equals(next)) {
      assertThat(scans.get()).isLessThan(10);
    }
    scanner.remove(one);
    scanner.remove(other);

    assertThat(threads).hasSize(1).doesNotContain(Thread.currentThread());
    threads.iterator().next().join();
  }

  @Test
  void anErrorOfTheNativeCodeLeavesTheLastScanAndTheScanningGoesOn() throws InterruptedException {
    InterfaceScanner scanner =
        new InterfaceScanner(
            () -> {
              if (scans.incrementAndGet() == 2) {
                throw new Error("IP Helper Library GetAdaptersAddresses function failed");
              }
              return numbered(scans.get());
            });

    scanner.add(one);
    List<InterfaceScan> seen = List.of(first.take(), first.take());
    scanner.remove(one);

    assertThat(seen).containsExactly(numbered(1), numbered(3));
  }

  @Test
  void slowScansAreRarer() {
    assertThat(InterfaceScanner.pauseNanos(MILLISECONDS.toNanos(2))).isEqualTo(SECONDS.toNanos(1));
    assertThat(InterfaceScanner.pauseNanos(SECONDS.toNanos(1))).isEqualTo(SECONDS.toNanos(9));
    assertThat(InterfaceScanner.pauseNanos(SECONDS.toNanos(9))).isEqualTo(SECONDS.toNanos(30));
  }

  private static InterfaceScan numbered(int index) {
    return new InterfaceScan(List.of(new Nic("lan", index, Nic.Kind.SHARED, List.of())), Map.of());
  }
}
