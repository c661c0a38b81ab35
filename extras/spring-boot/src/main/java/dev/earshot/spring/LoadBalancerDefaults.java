package dev.earshot.spring;

import java.util.Map;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;

/**
 * Turns the load balancer's cache off, unless the app says otherwise. It would keep sending calls
 * to an instance for 35 s after that has gone, and a view is a local read anyway.
 */
final class LoadBalancerDefaults
    implements ApplicationContextInitializer<ConfigurableApplicationContext> {
  @Override
  public void initialize(ConfigurableApplicationContext context) {
    ConfigurableEnvironment environment = context.getEnvironment();
    String cache = "spring.cloud.loadbalancer.cache.enabled";
    if (environment.getProperty("earshot.enabled", Boolean.class, true)
        && !environment.containsProperty(cache)) {
      environment
          .getPropertySources()
          .addLast(new MapPropertySource("earshotDefaults", Map.of(cache, "false")));
    }
  }
}
