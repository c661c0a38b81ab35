package dev.earshot.core.thread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.junit.jupiter.api.Test;

class TaskQueueTest {
  private final Queue<Runnable> thread = new ArrayDeque<>();
  private final List<String> ran = new ArrayList<>();
  private long now;
  private final TaskQueue tasks = new TaskQueue(thread::add, () -> now);

  @Test
  void aTimerWaitsForOneTurnOfABacklog() {
    for (String name : List.of("a", "b", "c", "d", "e")) {
      tasks.execute(
          () -> {
            ran.add(name);
            now += TaskQueue.TURN_NANOS / 2;
          });
    }
    thread.add(() -> ran.add("timer"));

    runThread();

    assertThat(ran).containsExactly("a", "b", "timer", "c", "d", "e");
  }

  @Test
  void aTimerThatATaskSetsRunsBeforeLaterTasks() {
    tasks.execute(
        () -> {
          thread.add(() -> ran.add("timer"));
          tasks.execute(() -> ran.add("later"));
        });

    runThread();

    assertThat(ran).containsExactly("timer", "later");
  }

  @Test
  void aTaskThatThrowsDoesNotStopTheRest() {
    tasks.execute(
        () -> {
          throw new StackOverflowError();
        });
    tasks.execute(() -> ran.add("next"));

    assertThatThrownBy(this::runThread).isInstanceOf(StackOverflowError.class);
    runThread();

    assertThat(ran).containsExactly("next");
  }

  @Test
  void nothingRunsAfterTheTaskThatCloses() {
    tasks.execute(tasks::close);
    tasks.execute(() -> ran.add("waiting"));
    runThread();
    tasks.execute(() -> ran.add("late"));
    runThread();

    assertThat(ran).isEmpty();
  }

  private void runThread() {
    while (!thread.isEmpty()) {
      thread.remove().run();
    }
  }
}
