package dev.earshot.core.thread;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.NodeId;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.metrics.Warnings;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class ProtocolThreadTest {
  @Test
  void errorsInTimersAndTasksAreReportedAndTheThreadGoesOn() throws InterruptedException {
    Warnings warnings = new Warnings();
    Meters meters = new Meters("net", NodeId.of("a"), Map.of());
    ProtocolThread loop = new ProtocolThread(new SystemHost(), warnings, meters);
    CountDownLatch later = new CountDownLatch(1);

    loop.after(
        0,
        () -> {
          loop.execute(
              () -> {
                loop.after(0, later::countDown);
                throw new StackOverflowError();
              });
          throw new OutOfMemoryError();
        });

    assertThat(later.await(30, SECONDS)).isTrue();
    loop.stop(() -> {});
    assertThat(String.join("", warnings.all())).contains("OutOfMemoryError", "StackOverflowError");
    assertThat(meters.snapshot()).containsEntry("earshot.errors{source=protocol}", 2L);
  }
}
