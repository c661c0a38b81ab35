package dev.earshot.services;

import dev.earshot.Subscription;
import java.util.concurrent.CompletableFuture;

/** A service that this node advertises, until it is closed. It is safe from any thread. */
public final class Advertisement implements Subscription {
  private final Setup setup;
  private final Service service;
  private final Runnable onClose;
  private final ExposedPort port;
  private Subscription offer;
  private boolean isHealthy = true;
  private boolean isClosed;

  Advertisement(Setup setup, Service service, Runnable onClose) {
    this.setup = setup;
    this.service = service;
    this.onClose = onClose;
    port = ExposedPort.open(setup, service);
    try {
      offer = publish(true);
    } catch (RuntimeException e) {
      port.close();
      throw e;
    }
  }

  /** Returns what is advertised. */
  public Service service() {
    return service;
  }

  /** Tells whether views list it. */
  public synchronized boolean isHealthy() {
    return isHealthy && !isClosed;
  }

  /**
   * Takes it out of all views, or puts it back. Callers that have its address can still connect, so
   * do this a moment before a shutdown. It does nothing once the advertisement is closed.
   */
  public synchronized void setHealthy(boolean healthy) {
    if (healthy != isHealthy && !isClosed) {
      // The new record comes first, so that no view is without one.
      Subscription old = offer;
      offer = publish(healthy);
      isHealthy = healthy;
      old.close();
    }
  }

  /**
   * Completes once this is closed and the connections that the mesh carries to it have had all that
   * the server sent. Close the node only then, if no answer may be cut short.
   */
  public CompletableFuture<Void> whenDrained() {
    return port.whenDrained();
  }

  /** Withdraws it, and takes no new connection through the mesh. Those that stand go on. */
  @Override
  public void close() {
    synchronized (this) {
      if (isClosed) {
        return;
      }
      isClosed = true;
      offer.close();
    }
    port.close();
    onClose.run();
  }

  private Subscription publish(boolean healthy) {
    return setup.node.publish(
        new ServiceRecord(service, healthy, setup.serials.incrementAndGet()).toOffer());
  }
}
