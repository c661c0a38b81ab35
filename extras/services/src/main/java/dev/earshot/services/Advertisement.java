package dev.earshot.services;

import dev.earshot.Subscription;
import java.util.concurrent.CompletableFuture;

/** A service that this node advertises, until it is closed. It is safe from any thread. */
public final class Advertisement implements Subscription {
  private final Setup setup;
  private final Runnable onClose;
  private final ExposedPort port;
  private Service service;
  private Subscription offer;
  private boolean isHealthy = true;
  private boolean isClosed;

  Advertisement(Setup setup, Service service, Runnable onClose) {
    this.setup = setup;
    this.service = service;
    this.onClose = onClose;
    port = ExposedPort.open(setup, service);
    try {
      offer = publish(service, true);
    } catch (RuntimeException e) {
      port.close();
      throw e;
    }
  }

  /** Returns what is advertised. */
  public synchronized Service service() {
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
      replace(service, healthy);
    }
  }

  /**
   * Gives it the attributes of that service, with no moment in which views lack it. It does nothing
   * once the advertisement is closed.
   *
   * @throws IllegalArgumentException if the service differs in more than its attributes, or they
   *     are too long. The old ones then stay
   */
  public synchronized void update(Service changed) {
    if (!service.differsOnlyInAttributes(changed)) {
      throw new IllegalArgumentException(
          "Only the attributes of " + service + " can change; for more, advertise it anew");
    }
    if (!changed.equals(service) && !isClosed) {
      replace(changed, isHealthy);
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

  /** The new record comes first, so that no view is without one. */
  private void replace(Service changed, boolean healthy) {
    Subscription old = offer;
    offer = publish(changed, healthy);
    service = changed;
    isHealthy = healthy;
    old.close();
  }

  private Subscription publish(Service what, boolean healthy) {
    return setup.node.publish(
        new ServiceRecord(what, healthy, setup.serials.incrementAndGet()).toOffer());
  }
}
