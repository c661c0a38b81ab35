package dev.earshot.cli.common;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.Diagnostics.LinkState;
import dev.earshot.Earshot;
import dev.earshot.Subscription;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;

/** A command's running node. It leaves with a goodbye, also on SIGINT, SIGTERM and SIGHUP. */
public final class Session implements AutoCloseable {
  private static final long POLL_MILLIS = 20;
  private static final long SOCKET_TIMEOUT_NANOS = MILLISECONDS.toNanos(30_000);
  private static final long QUIET_NANOS = MILLISECONDS.toNanos(200);
  private static final long QUIET_IF_ALONE_NANOS = MILLISECONDS.toNanos(500);

  /** A large network always changes, so settling ends after this many quiet periods. */
  private static final int MAX_QUIET_PERIODS = 4;

  private final Earshot node;
  private final PrintWriter out;
  private final Thread goodbye = new Thread(this::leave, "earshot-goodbye");
  private final CountDownLatch outputClosed = new CountDownLatch(1);
  private final List<Subscription> firstToClose = new ArrayList<>();
  private volatile boolean leaving;

  Session(Earshot node, PrintWriter out) {
    this.node = node;
    this.out = out;
    Runtime.getRuntime().addShutdownHook(goodbye);
  }

  public Earshot node() {
    return node;
  }

  /** Closes that too when the node leaves, and before it. */
  public synchronized void closeFirst(Subscription part) {
    firstToClose.add(part);
  }

  /**
   * On an overloaded host, a node can be ready before its sockets are open. This waits for both.
   */
  public void awaitReady() throws InterruptedException {
    long startNanos = System.nanoTime();
    while ("udp".equals(node.diagnostics().settings().get("transport"))
        && node.diagnostics().interfaces().isEmpty()
        && Interfaces.isAnyUp()
        && System.nanoTime() - startNanos < SOCKET_TIMEOUT_NANOS) {
      Thread.sleep(POLL_MILLIS);
    }
    node.whenReady().join();
  }

  /**
   * Waits until the node is ready and the view has stopped changing. A node that is ready alone
   * gets more time: a JVM that has just started may not have read its neighbours' first answers
   * yet.
   */
  public void settle(Supplier<?> view) throws InterruptedException {
    awaitReady();
    long quietNanos = neighbors() == 0 ? QUIET_IF_ALONE_NANOS : QUIET_NANOS;
    long ready = System.nanoTime();
    long changed = ready;
    List<?> last = List.of();
    while (System.nanoTime() - changed < quietNanos
        && System.nanoTime() - ready < MAX_QUIET_PERIODS * quietNanos) {
      List<?> now = List.of(node.diagnostics().links().size(), neighbors(), view.get());
      if (!now.equals(last)) {
        last = now;
        changed = System.nanoTime();
      }
      Thread.sleep(POLL_MILLIS);
    }
  }

  public long neighbors() {
    return node.diagnostics().links().stream().filter(LinkState::isTwoWay).count();
  }

  /** Prints an event, unless the node is closing, which makes every peer seem to leave. */
  public void print(Object line) {
    if (!leaving) {
      out.println(line);
      if (out.checkError()) {
        outputClosed.countDown();
      }
    }
  }

  /** Waits until standard output is closed, as when it is piped to {@code head}. */
  public void awaitOutputClosed() throws InterruptedException {
    outputClosed.await();
  }

  @Override
  public void close() {
    leave();
    try {
      Runtime.getRuntime().removeShutdownHook(goodbye);
    } catch (IllegalStateException expected) {
      // A signal came first.
    }
  }

  /** A second caller waits, so that the process does not end before the goodbye is out. */
  private synchronized void leave() {
    leaving = true;
    firstToClose.forEach(Subscription::close);
    firstToClose.clear();
    node.close();
  }
}
