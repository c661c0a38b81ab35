package dev.earshot.spring;

import dev.earshot.Diagnostics;
import dev.earshot.Diagnostics.LinkState;
import dev.earshot.Earshot;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnExpression;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The health indicator, whose types Spring Boot 4 has moved to another package. */
final class HealthConfiguration {
  private static final String BEAN = "earshotHealthIndicator";
  private static final String IS_ENABLED =
      "${management.health.earshot.enabled:${management.health.defaults.enabled:true}}";

  private HealthConfiguration() {}

  /**
   * A node that is alone is up: its app can do nothing about that, and a restart would not help.
   */
  private record State(Earshot node, CompletableFuture<Void> closed) {
    String status() {
      return closed.isDone() ? "DOWN" : "UP";
    }

    Map<String, Object> details() {
      Diagnostics now = node.diagnostics();
      return Map.of(
          "id", node.id().value(),
          "neighbors", now.links().stream().filter(LinkState::isTwoWay).count(),
          "warnings", now.warnings());
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(org.springframework.boot.actuate.health.HealthIndicator.class)
  @ConditionalOnExpression(IS_ENABLED)
  static class Boot3 {
    @Bean(BEAN)
    @ConditionalOnMissingBean(name = BEAN)
    org.springframework.boot.actuate.health.HealthIndicator indicator(Earshot node) {
      State state = new State(node, node.whenClosed());
      return () ->
          org.springframework.boot.actuate.health.Health.status(state.status())
              .withDetails(state.details())
              .build();
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(org.springframework.boot.health.contributor.HealthIndicator.class)
  @ConditionalOnExpression(IS_ENABLED)
  static class Boot4 {
    @Bean(BEAN)
    @ConditionalOnMissingBean(name = BEAN)
    org.springframework.boot.health.contributor.HealthIndicator indicator(Earshot node) {
      State state = new State(node, node.whenClosed());
      return () ->
          org.springframework.boot.health.contributor.Health.status(state.status())
              .withDetails(state.details())
              .build();
    }
  }
}
