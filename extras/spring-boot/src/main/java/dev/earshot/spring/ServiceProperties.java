package dev.earshot.spring;

import dev.earshot.NodeId;
import dev.earshot.services.Service;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.context.properties.bind.Name;
import org.springframework.boot.context.properties.bind.handler.NoUnboundElementsBindHandler;
import org.springframework.boot.context.properties.source.UnboundElementsSourceFilter;
import org.springframework.core.env.Environment;

/** The properties {@code earshot.service.*}: how the app's web server is advertised. */
record ServiceProperties(
    @Name("enabled") @DefaultValue("true") boolean enabled,
    @Name("name") @Nullable String name,
    @Name("port") @Nullable Integer port,
    @Name("attributes") @DefaultValue Map<String, String> attributes,
    @Name("over-mesh") @DefaultValue("false") boolean overMesh,
    @Name("allow") @Nullable List<String> allow,
    @Name("withdrawal-delay") @DefaultValue("2s") Duration withdrawalDelay) {
  static final String PREFIX = "earshot.service";

  /** The attribute by which callers know to use TLS. */
  static final String SECURE = "secure";

  ServiceProperties {
    if (allow != null && allow.stream().allMatch(String::isBlank)) {
      throw new IllegalArgumentException(
          PREFIX + ".allow is empty. Name the callers, or leave it out to let every node connect.");
    }
  }

  /** A misspelt name fails the start, since a lost {@code allow} would let everybody in. */
  static ServiceProperties of(Environment environment) {
    BindHandler strict =
        new NoUnboundElementsBindHandler(BindHandler.DEFAULT, new UnboundElementsSourceFilter());
    return Binder.get(environment)
        .bindOrCreate(PREFIX, Bindable.of(ServiceProperties.class), strict);
  }

  /** Returns null if the app has no name, or no web server that has started. */
  @Nullable Service toService(Environment environment) {
    String named = name != null ? name : environment.getProperty("spring.application.name");
    Integer bound =
        port != null ? port : environment.getProperty("local.server.port", Integer.class);
    if (named == null || bound == null || bound < 1) {
      return null;
    }
    Service service = Service.of(named, bound);
    if (port == null && usesTls(environment)) {
      service = service.with(SECURE, "true");
    }
    for (Map.Entry<String, String> attribute : attributes.entrySet()) {
      service = service.with(attribute.getKey(), attribute.getValue());
    }
    String address = environment.getProperty("server.address", "");
    if (port == null && !address.isBlank()) {
      service =
          service.boundTo(Binder.get(environment).bind("server.address", InetAddress.class).get());
    }
    if (overMesh && allow != null) {
      return service.overMeshForVerified(allow.stream().map(NodeId::of).toList());
    }
    return overMesh ? service.overMesh() : service;
  }

  private static boolean usesTls(Environment environment) {
    return environment.getProperty("server.ssl.enabled", Boolean.class, true)
        && List.of("bundle", "key-store", "certificate").stream()
            .anyMatch(source -> environment.containsProperty("server.ssl." + source));
  }
}
