package dev.earshot.spring;

import dev.earshot.Earshot;
import java.util.List;
import java.util.concurrent.Callable;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.cloud.client.ServiceInstance;
import org.springframework.cloud.client.discovery.DiscoveryClient;
import org.springframework.cloud.client.discovery.ReactiveDiscoveryClient;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Spring Cloud's discovery clients. They stand beside any others, as Spring Cloud combines them.
 */
final class DiscoveryConfiguration {
  private DiscoveryConfiguration() {}

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(DiscoveryClient.class)
  @ConditionalOnProperty(
      name = {"spring.cloud.discovery.enabled", "spring.cloud.discovery.blocking.enabled"},
      matchIfMissing = true)
  static class Blocking {
    @Bean
    @ConditionalOnMissingBean(name = "earshotDiscoveryClient")
    DiscoveryClient earshotDiscoveryClient(Earshot node) {
      return new EarshotDiscoveryClient(node);
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass({ReactiveDiscoveryClient.class, Flux.class})
  @ConditionalOnProperty(
      name = {"spring.cloud.discovery.enabled", "spring.cloud.discovery.reactive.enabled"},
      matchIfMissing = true)
  static class Reactive {
    @Bean
    @ConditionalOnMissingBean(name = "earshotReactiveDiscoveryClient")
    ReactiveDiscoveryClient earshotReactiveDiscoveryClient(Earshot node) {
      return new ReactiveClient(new EarshotDiscoveryClient(node));
    }
  }

  /** The first call for a name waits for the network, so none runs on the caller's event loop. */
  private record ReactiveClient(DiscoveryClient blocking) implements ReactiveDiscoveryClient {
    @Override
    public String description() {
      return blocking.description();
    }

    @Override
    public Flux<ServiceInstance> getInstances(String name) {
      return offTheLoop(() -> blocking.getInstances(name));
    }

    @Override
    public Flux<String> getServices() {
      return offTheLoop(blocking::getServices);
    }

    @Override
    public Mono<Void> reactiveProbe() {
      return Mono.empty();
    }

    private static <T> Flux<T> offTheLoop(Callable<List<T>> call) {
      return Mono.fromCallable(call)
          .subscribeOn(Schedulers.boundedElastic())
          .flatMapIterable(all -> all);
    }
  }
}
