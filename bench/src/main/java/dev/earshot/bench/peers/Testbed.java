package dev.earshot.bench.peers;

import java.time.Duration;
import java.util.Map;
import java.util.function.BooleanSupplier;

/** The nodes of one contender on one network, real or simulated. Times are in nanoseconds. */
interface Testbed extends AutoCloseable {
  /** When a call began and returned. */
  record Call(long began, long ended) {}

  /** Readies what must be there before a node can start, such as its JVM. */
  void prepare(int node);

  Call start(int node, String name);

  Call stop(int node);

  /** Ends the node's process without a word, and returns when. It must be prepared anew. */
  long kill(int node);

  /** Stops the node's traffic without a sign, and returns when. */
  long cut(int node);

  void mend(int node);

  void lose(int percent);

  /** Counts IP headers, and all that the kernel sends on the node's behalf. */
  long bytesSent(int node);

  Duration cpuUsed(int node);

  /** Returns what a running node costs, as far as that is known. */
  Map<Measure, Double> weigh(int node);

  /** Runs a step that needs the processor. No other testbed begins one before the limit. */
  void alone(Duration limit, Runnable step);

  long now();

  /** Lets time pass until the condition holds, and tells whether it did within the limit. */
  boolean await(BooleanSupplier condition, Duration limit);

  default void pass(Duration time) {
    await(() -> false, time);
  }

  @Override
  void close();
}
