package dev.earshot.spring;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Earshot;
import dev.earshot.services.ServiceInstance;
import dev.earshot.services.ServiceView;
import dev.earshot.services.Services;
import dev.earshot.spi.Text;
import java.net.URI;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import org.springframework.cloud.client.DefaultServiceInstance;
import org.springframework.cloud.client.discovery.DiscoveryClient;

/** Lists the healthy instances that can be called, from views that the node keeps current. */
final class EarshotDiscoveryClient implements DiscoveryClient {
  private static final int MAX_VIEWS = 256;
  private static final int FIRST_SEARCH_SECONDS = 15;

  private final Earshot node;

  /** By their last use. A gateway may be asked for any name. */
  private final Map<Optional<String>, ServiceView> views = new LinkedHashMap<>(16, 0.75f, true);

  EarshotDiscoveryClient(Earshot node) {
    this.node = node;
  }

  @Override
  public String description() {
    return "Earshot";
  }

  @Override
  public List<org.springframework.cloud.client.ServiceInstance> getInstances(String name) {
    List<ServiceInstance> all = instancesOf(Optional.of(name));
    // An instance whose address is still being tried must not hold up calls to the others.
    List<ServiceInstance> tried =
        all.stream().filter(instance -> instance.directAddress().isDone()).toList();
    var callable = toSpring(tried);
    return callable.isEmpty() ? toSpring(all) : callable;
  }

  @Override
  public List<String> getServices() {
    return instancesOf(Optional.empty()).stream().map(ServiceInstance::name).distinct().toList();
  }

  /** The default would follow every service, for a health check that cannot fail. */
  @Override
  public void probe() {}

  private List<ServiceInstance> instancesOf(Optional<String> name) {
    ServiceView view = view(name);
    try {
      view.whenReady().orTimeout(FIRST_SEARCH_SECONDS, SECONDS).join();
    } catch (CompletionException e) {
      throw new IllegalStateException(
          "The search for %s has not ended within %d s, or the node is closed."
              .formatted(name.map(Text::quote).orElse("services"), FIRST_SEARCH_SECONDS),
          e);
    }
    return view.all();
  }

  private synchronized ServiceView view(Optional<String> name) {
    Services services = Services.on(node);
    ServiceView view =
        views.computeIfAbsent(name, key -> key.map(services::find).orElseGet(services::findAll));
    if (views.size() > MAX_VIEWS) {
      Iterator<ServiceView> oldest = views.values().iterator();
      oldest.next().close();
      oldest.remove();
    }
    return view;
  }

  private static List<org.springframework.cloud.client.ServiceInstance> toSpring(
      List<ServiceInstance> instances) {
    return instances.stream().flatMap(instance -> toSpring(instance).stream()).toList();
  }

  private static Optional<org.springframework.cloud.client.ServiceInstance> toSpring(
      ServiceInstance instance) {
    if (instance.address().isEmpty()) {
      return Optional.empty();
    }
    boolean isSecure = "true".equals(instance.attributes().get(ServiceProperties.SECURE));
    URI uri = instance.uri("http");
    return Optional.of(
        new DefaultServiceInstance(
            instance.node().value() + ":" + instance.port(),
            instance.name(),
            uri.getHost(),
            uri.getPort(),
            isSecure,
            instance.attributes()));
  }
}
