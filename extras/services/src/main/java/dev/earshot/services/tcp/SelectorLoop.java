package dev.earshot.services.tcp;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** The one thread for a node's TCP sockets. It starts with the first task. */
public final class SelectorLoop implements Executor {
  private static final int READ_BYTES = 32 << 10;

  /** What a channel is registered with. */
  interface Handler {
    void onReady(SelectionKey key);

    void onLoopClosed();
  }

  private Queue<Runnable> tasks = new ArrayDeque<>();
  private @Nullable Selector selector;
  private @Nullable Thread thread;
  private @Nullable ByteBuffer scratch;
  private boolean isClosed;

  /** Runs the task on the loop, never within this call. It is refused once the loop is closed. */
  @Override
  public synchronized void execute(Runnable task) {
    if (isClosed) {
      throw new RejectedExecutionException("The node is closed.");
    }
    Selector running = selector();
    tasks.add(task);
    if (!Thread.currentThread().equals(thread)) {
      running.wakeup();
    }
  }

  /** Resets every connection, closes every port and ends the thread. */
  public synchronized void close() {
    isClosed = true;
    if (selector != null) {
      selector.wakeup();
    }
  }

  SelectionKey register(SelectableChannel channel, int interest, Handler handler)
      throws ClosedChannelException {
    return channel.register(selector(), interest, handler);
  }

  int channels() {
    return selector().keys().size();
  }

  /** Returns an empty buffer, which is the caller's until its turn on the loop ends. */
  ByteBuffer scratch() {
    if (scratch == null) {
      scratch = ByteBuffer.allocateDirect(READ_BYTES);
    }
    return scratch.clear();
  }

  private synchronized Selector selector() {
    if (selector == null) {
      try {
        Selector opened = Selector.open();
        selector = opened;
        thread = new Thread(() -> run(opened), "earshot-tcp");
        thread.setDaemon(true);
        thread.start();
      } catch (IOException e) {
        throw new UncheckedIOException("Cannot open a selector: " + e.getMessage(), e);
      }
    }
    return selector;
  }

  private void run(Selector own) {
    try (own) {
      try {
        while (runTasks()) {
          if (hasTasks()) {
            own.selectNow(SelectorLoop::dispatch);
          } else {
            own.select(SelectorLoop::dispatch);
          }
        }
      } finally {
        close();
        List.copyOf(own.keys()).forEach(key -> ((Handler) key.attachment()).onLoopClosed());
      }
    } catch (IOException e) {
      report(e);
    }
  }

  private synchronized boolean hasTasks() {
    return !tasks.isEmpty() || isClosed;
  }

  /** Runs those that wait now, and tells whether the loop goes on. */
  private boolean runTasks() {
    Queue<Runnable> due;
    boolean goesOn;
    synchronized (this) {
      due = tasks;
      tasks = new ArrayDeque<>();
      goesOn = !isClosed;
    }
    due.forEach(SelectorLoop::guard);
    return goesOn;
  }

  private static void dispatch(SelectionKey key) {
    if (key.isValid()) {
      guard(() -> ((Handler) key.attachment()).onReady(key));
    }
  }

  private static void guard(Runnable task) {
    try {
      task.run();
    } catch (RejectedExecutionException expected) {
      // The loop is closing, and resets whatever the task was about.
    } catch (RuntimeException e) {
      report(e);
    }
  }

  private static void report(Exception e) {
    System.getLogger("dev.earshot").log(Level.ERROR, "The thread for TCP has met a fault.", e);
  }
}
