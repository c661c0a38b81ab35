package dev.earshot.core.thread;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.NodeId;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.metrics.Warnings;
import dev.earshot.core.thread.CallQueue.Entry;
import dev.earshot.spi.Host;
import java.lang.reflect.Proxy;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.junit.jupiter.api.Test;

/** The queue on a protocol thread that runs only when the test says so. */
class CallQueueTest {
  private final Queue<Runnable> thread = new ArrayDeque<>();
  private final List<String> ran = new ArrayList<>();
  private final Warnings warnings = new Warnings();
  private final ProtocolThread loop =
      new ProtocolThread(host(), warnings, new Meters("net", NodeId.of("a"), Map.of()));
  private final CallQueue queue = loop.calls();
  private long now;
  private long nanosPerCall;

  @Test
  void onlyTheLatestValueOfEachKindRunsAndKeepsItsPlace() {
    for (int i = 0; i < 1_000; i++) {
      queue.addLatest("status", call("status " + i));
      queue.addLatest("position", call("position " + i));
    }
    queue.add(call("publish"));
    queue.addLatest("status", call("last status"));

    assertThat(thread).hasSize(1);
    assertThat(runThread()).containsExactly("position 999", "publish", "last status");
  }

  @Test
  void aCallThatIsUndoneOrCancelledWhileItWaitsLeavesNothing() {
    Entry publish = call("publish");
    Entry lookup = call("lookup");
    queue.addBarrier(lookup);
    queue.add(publish);
    queue.undo(publish, task("withdraw"));
    queue.cancel(lookup, task("stop"));

    assertThat(queue.size()).isZero();
    assertThat(runThread()).isEmpty();
  }

  @Test
  void aCallThatHasRunIsUndoneOrStopped() {
    Entry publish = call("publish");
    Entry lookup = call("lookup");
    queue.addBarrier(lookup);
    queue.add(publish);
    runThread();
    queue.undo(publish, task("withdraw"));
    queue.cancel(lookup, task("stop"));

    assertThat(runThread()).containsExactly("lookup", "publish", "withdraw", "stop");
  }

  @Test
  void nothingIsDroppedAcrossABarrier() {
    Entry publish = call("publish");
    queue.add(publish);
    queue.addLatest("status", call("old"));
    queue.addBarrier(call("lookup"));
    queue.addLatest("status", call("new"));
    queue.undo(publish, task("withdraw"));

    assertThat(runThread()).containsExactly("publish", "old", "lookup", "new", "withdraw");
  }

  @Test
  void aValueThatIsReplacedAllTheTimeStillRuns() {
    nanosPerCall = CallQueue.TURN_NANOS;
    for (int i = 0; i < 2; i++) {
      queue.add(call("publish " + i));
      queue.add(call("subscribe " + i));
      queue.addLatest("status", call("status " + i));
      thread.remove().run();
    }
    thread.remove().run();

    assertThat(ran).containsExactly("publish 0", "subscribe 0", "status 0");
  }

  @Test
  void otherTasksRunBetweenTurnsAlsoOfCallsThatWereHeldBack() {
    nanosPerCall = CallQueue.TURN_NANOS / 2;
    queue.add(call("later"));
    queue.resume(List.of(task("a"), task("b"), task("c")));
    loop.execute(task("datagram"));

    assertThat(runThread()).containsExactly("a", "b", "datagram", "c", "later");
  }

  @Test
  void callsBeforeTheStopRunBeforeTheGoodbyeAndLaterOnesAreRefused() {
    nanosPerCall = CallQueue.TURN_NANOS;
    List.of("a", "b", "c").forEach(name -> queue.addBarrier(call(name)));
    loop.stop(task("goodbye"));

    assertThat(runThread()).containsExactly("a", "b", "c", "goodbye");
    assertThat(queue.addLatest("status", call("late"))).isFalse();
    assertThat(queue.size()).isZero();
  }

  @Test
  void aLongBacklogKeepsNeitherTheLastStatusNorTheGoodbyeBack() {
    nanosPerCall = CallQueue.LAST_TURN_NANOS / 2;
    for (int i = 0; i < 100; i++) {
      queue.addLatest("status", call("status " + i));
      queue.addBarrier(call("send " + i));
    }
    loop.stop(task("goodbye"));

    assertThat(runThread())
        .containsExactly("status 0", "send 0", "status 1", "status 99", "goodbye");
  }

  @Test
  void anErrorIsLoggedAndTheNextCallRuns() {
    for (Error error : List.of(new OutOfMemoryError(), new StackOverflowError())) {
      queue.add(
          new Entry(
              () -> {
                throw error;
              }));
    }
    queue.add(call("next"));

    assertThat(runThread()).containsExactly("next");
    assertThat(String.join("", warnings.all())).contains("OutOfMemoryError", "StackOverflowError");
  }

  private Entry call(String name) {
    return new Entry(task(name));
  }

  private Runnable task(String name) {
    return () -> {
      ran.add(name);
      now += nanosPerCall;
    };
  }

  private List<String> runThread() {
    while (!thread.isEmpty()) {
      thread.remove().run();
    }
    return ran;
  }

  private Host host() {
    return (Host)
        Proxy.newProxyInstance(
            Host.class.getClassLoader(),
            new Class<?>[] {Host.class},
            (proxy, method, args) ->
                switch (method.getName()) {
                  case "nanos" -> now;
                  case "execute", "stop" -> thread.add((Runnable) args[0]);
                  case "failed" -> null;
                  default -> throw new UnsupportedOperationException(method.getName());
                });
  }
}
