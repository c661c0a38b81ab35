package dev.earshot.spring;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Earshot;
import dev.earshot.services.Advertisement;
import dev.earshot.services.Service;
import dev.earshot.services.Services;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.SmartLifecycle;

/**
 * Advertises the web server once the app is ready, and has its health follow the readiness. At a
 * shutdown it stops first of all, so callers have turned away before the server takes no more.
 */
final class WebServerAdvertiser
    implements ApplicationListener<AvailabilityChangeEvent<?>>, SmartLifecycle, DisposableBean {
  private static final int DRAIN_SECONDS = 10;

  private final ApplicationContext context;
  private final Earshot node;
  private final ServiceProperties properties;
  private volatile @Nullable Advertisement advertisement;
  private volatile boolean isRunning;
  private boolean isReady;

  WebServerAdvertiser(ApplicationContext context, Earshot node, ServiceProperties properties) {
    this.context = context;
    this.node = node;
    this.properties = properties;
  }

  @Override
  public synchronized void onApplicationEvent(AvailabilityChangeEvent<?> event) {
    // The contexts of a load balancer or a management server tell their parent of their own ends.
    boolean isOfAChild =
        event.getSource() instanceof ApplicationContext source && !source.equals(context);
    if (event.getState() instanceof ReadinessState state && !isOfAChild) {
      isReady = state == ReadinessState.ACCEPTING_TRAFFIC;
      update();
    }
  }

  @Override
  public synchronized void start() {
    isRunning = true;
    update();
  }

  @Override
  public void stop() {
    synchronized (this) {
      isRunning = false;
      update();
    }
    try {
      if (advertisement != null) {
        Thread.sleep(properties.withdrawalDelay().toMillis());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public boolean isRunning() {
    return isRunning;
  }

  /** The server has stopped by now, but the mesh may still be carrying its last answers. */
  @Override
  public void destroy() {
    Advertisement advertised = advertisement;
    if (advertised != null) {
      advertised.close();
      advertised.whenDrained().completeOnTimeout(null, DRAIN_SECONDS, SECONDS).join();
    }
  }

  /** A server that was stopped and started again may have another port. */
  private void update() {
    Advertisement advertised = advertisement;
    if (!isReady || !isRunning) {
      if (advertised != null) {
        advertised.setHealthy(false);
      }
      return;
    }
    Service service = properties.toService(context.getEnvironment());
    if (service == null) {
      LogFactory.getLog(WebServerAdvertiser.class)
          .info(
              "Earshot advertises no service, since the app has no spring.application.name, or no"
                  + " web server of its own and no earshot.service.port.");
    } else if (advertised != null && advertised.service().equals(service)) {
      advertised.setHealthy(true);
    } else {
      if (advertised != null) {
        advertised.close();
      }
      advertisement = Services.on(node).advertise(service);
    }
  }
}
