package dev.earshot.spring;

import dev.earshot.Earshot;
import dev.earshot.services.Advertisement;
import dev.earshot.services.Services;
import dev.earshot.streams.Streams;
import io.micrometer.core.instrument.MeterRegistry;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.ConfigurableEnvironment;

/** Starts a node from the properties {@code earshot.*}, and advertises the app's web server. */
@AutoConfiguration(
    beforeName = {
      "org.springframework.cloud.client.CommonsClientAutoConfiguration",
      "org.springframework.cloud.client.ReactiveCommonsClientAutoConfiguration"
    })
@ConditionalOnProperty(name = "earshot.enabled", matchIfMissing = true)
@Import({
  HealthConfiguration.Boot3.class,
  HealthConfiguration.Boot4.class,
  DiscoveryConfiguration.Blocking.class,
  DiscoveryConfiguration.Reactive.class
})
public final class EarshotAutoConfiguration {
  EarshotAutoConfiguration() {}

  @Bean
  @ConditionalOnMissingBean
  Earshot earshot(
      ConfigurableEnvironment environment, ObjectProvider<EarshotCustomizer> customizers) {
    Earshot.Builder builder = NodeProperties.builderFrom(environment);
    customizers.orderedStream().forEach(customizer -> customizer.customize(builder));
    return builder.start();
  }

  @Bean
  @Lazy
  @ConditionalOnMissingBean
  Services earshotServices(Earshot node) {
    return Services.on(node);
  }

  @Bean
  @Lazy
  @ConditionalOnMissingBean
  Streams earshotStreams(Earshot node) {
    return Streams.on(node);
  }

  @Bean
  @ConditionalOnMissingBean(Advertisement.class)
  @ConditionalOnProperty(name = "earshot.service.enabled", matchIfMissing = true)
  WebServerAdvertiser earshotAdvertiser(ApplicationContext context, Earshot node) {
    return new WebServerAdvertiser(context, node, ServiceProperties.of(context.getEnvironment()));
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(MeterRegistry.class)
  static class Meters {
    @Bean
    @Order(Ordered.HIGHEST_PRECEDENCE)
    EarshotCustomizer earshotMeters(ObjectProvider<MeterRegistry> registries) {
      return builder ->
          registries.ifUnique(registry -> builder.with(MeterRegistry.class, registry));
    }
  }
}
