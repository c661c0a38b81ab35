package dev.earshot.sim.time;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;

/** A future that refuses to be waited for, since virtual time stands still meanwhile. */
final class VirtualFuture<T> extends CompletableFuture<T> {
  @Override
  public <U> CompletableFuture<U> newIncompleteFuture() {
    return new VirtualFuture<>();
  }

  @Override
  public T join() {
    requireDone();
    return super.join();
  }

  @Override
  public T get() throws InterruptedException, ExecutionException {
    requireDone();
    return super.get();
  }

  @Override
  public T get(long timeout, TimeUnit unit) throws InterruptedException, ExecutionException {
    return get();
  }

  private void requireDone() {
    if (!isDone()) {
      throw new IllegalStateException(
          "This future is still open, and would stay so: use Simulation.await(future, limit).");
    }
  }
}
