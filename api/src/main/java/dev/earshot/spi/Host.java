package dev.earshot.spi;

import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.random.RandomGenerator;

/** The world that one node runs in: the real machine, or a simulation handed to the builder. */
@Experimental
public interface Host extends Timers {
  /** Returns the wall clock, which may step. */
  Instant wall();

  /** Returns the randomness for the protocol thread. */
  RandomGenerator random();

  /** Runs the task on the protocol thread, in the order of the calls. Safe from any thread. */
  void execute(Runnable task);

  /** Tells whether {@link #execute} finishes the task before it returns. */
  boolean executesAtOnce();

  /** Runs a last task after those that {@link #execute} has taken, waits for it, and stops. */
  void stop(Runnable last);

  /** Returns where listeners run and futures complete, also after {@link #stop}. */
  Executor listeners();

  /** Returns a new future to hand to the app. */
  <T> CompletableFuture<T> newFuture();

  /** Learns of an exception from a listener or a protocol, which the node has logged. */
  void failed(Throwable failure);

  /** Takes what frees a resource that a dying process would lose, for a host that feigns that. */
  default void onCrash(Runnable release) {}

  /** Returns the machine's name, for a default id. */
  String name();

  /** Returns the system properties. */
  Map<String, String> properties();

  /** Returns the environment variables. */
  Map<String, String> environment();
}
