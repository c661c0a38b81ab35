package dev.earshot.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.lab.Await;
import dev.earshot.services.Advertisement;
import dev.earshot.services.Service;
import dev.earshot.services.ServiceInstance;
import dev.earshot.services.ServiceView;
import dev.earshot.services.Services;
import dev.earshot.testkit.MemoryLine;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.actuate.health.Status;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cloud.client.discovery.DiscoveryClient;
import org.springframework.cloud.client.discovery.ReactiveDiscoveryClient;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** On Spring Boot 3.5. An app of .ci/package runs the starter on Spring Boot 4 too. */
class EarshotAutoConfigurationTest {
  private static final String BOOT_4 = "org.springframework.boot.health";

  private final MemoryLine line = new MemoryLine();
  private final ApplicationContextRunner app =
      new ApplicationContextRunner()
          .withClassLoader(new FilteredClassLoader(BOOT_4))
          .withConfiguration(AutoConfigurations.of(EarshotAutoConfiguration.class))
          .withBean(EarshotCustomizer.class, () -> node -> node.transport(line.nextTransport()))
          .withPropertyValues("earshot.network=line", "earshot.service.withdrawal-delay=0s");

  @AfterEach
  void close() {
    line.close();
  }

  @Test
  void theNodeTakesItsSettingsWithListsAndTheEnvironmentsOverrides() {
    Map<String, Object> variables = Map.of("EARSHOT_BEACON_INTERVAL", "5s");
    app.withPropertyValues(
            "earshot.id=till",
            "earshot.beacon.interval=3s",
            "earshot.udp.peers[0]=127.0.0.2",
            "earshot.udp.peers[1]=127.0.0.3")
        .withSystemProperties("earshot.service.over-mesh=true", "earshot.enabled=true")
        .withInitializer(
            context ->
                context
                    .getEnvironment()
                    .getPropertySources()
                    .addFirst(
                        new SystemEnvironmentPropertySource("test-systemEnvironment", variables)))
        .run(
            context -> {
              Earshot node = context.getBean(Earshot.class);
              assertThat(node.id().value()).isEqualTo("till");
              assertThat(node.diagnostics().settings())
                  .containsEntry("beacon.interval", "5s")
                  .containsEntry("udp.peers", "127.0.0.2,127.0.0.3");
            });
  }

  @Test
  void aMisspeltPropertyFailsTheStartByItsName() {
    app.withPropertyValues("earshot.beacon.intervall=3s")
        .run(
            context ->
                assertThat(context).getFailure().hasStackTraceContaining("beacon.interval."));
    app.withPropertyValues("earshot.service.alow=alice")
        .run(context -> assertThat(context).getFailure().hasStackTraceContaining("service.alow"));
  }

  @Test
  void anEmptyListOfCallersDoesNotLetEverybodyIn() {
    app.withPropertyValues("earshot.service.over-mesh=true", "earshot.service.allow=")
        .run(context -> assertThat(context).getFailure().hasStackTraceContaining("allow is empty"));
  }

  @Test
  void aListReplacesThatOfALowerSourceWhole() {
    Map<String, Object> base =
        Map.of("earshot.udp.peers[0]", "127.0.0.2", "earshot.udp.peers[1]", "127.0.0.3");
    app.withPropertyValues("earshot.udp.peers[0]=127.0.0.4")
        .withInitializer(
            context ->
                context
                    .getEnvironment()
                    .getPropertySources()
                    .addLast(new MapPropertySource("base", base)))
        .run(
            context ->
                assertThat(context.getBean(Earshot.class).diagnostics().settings())
                    .containsEntry("udp.peers", "127.0.0.4"));
  }

  @Test
  void theServerIsAdvertisedWhileTheAppIsReady() {
    ServiceView view = Services.on(line.start("till")).find("kitchen");
    app.withPropertyValues(
            "spring.application.name=kitchen",
            "local.server.port=4711",
            "earshot.service.attributes.version=2.1")
        .run(
            context -> {
              view.whenReady().join();
              assertThat(view.all()).isEmpty();

              AvailabilityChangeEvent.publish(context, ReadinessState.ACCEPTING_TRAFFIC);
              Await.until("it is listed", () -> !view.all().isEmpty());
              assertThat(view.all())
                  .map(ServiceInstance::service)
                  .containsExactly(Service.of("kitchen", 4711).with("version", "2.1"));

              try (var child =
                  new GenericApplicationContext(context.getSourceApplicationContext())) {
                child.refresh();
                AvailabilityChangeEvent.publish(child, ReadinessState.REFUSING_TRAFFIC);
              }
              assertThat(ownInstances(context.getBean(Earshot.class))).hasSize(1);

              AvailabilityChangeEvent.publish(context, ReadinessState.REFUSING_TRAFFIC);
              Await.until("it is not listed", () -> view.all().isEmpty());
              assertThat(view.includingUnhealthy().all()).hasSize(1);
            });
    Await.until("it is withdrawn", () -> view.includingUnhealthy().all().isEmpty());
  }

  @Test
  void theDiscoveryClientsListWhatCanBeCalled() {
    Earshot other = line.start("other");
    Service kitchen = Service.of("kitchen", 1).with("secure", "true");
    Advertisement far = Services.on(other).advertise(kitchen.overMesh());
    Services.on(other).advertise(Service.of("kitchen", 2));
    app.run(
        context -> {
          DiscoveryClient client = context.getBean(DiscoveryClient.class);
          Await.until("it is listed", () -> !client.getInstances("kitchen").isEmpty());
          assertThat(
                  context
                      .getBean(ReactiveDiscoveryClient.class)
                      .getInstances("kitchen")
                      .collectList()
                      .block())
              .singleElement()
              .satisfies(one -> assertThat(one.getUri()).hasScheme("https").hasHost("127.0.0.1"));
          assertThat(client.getServices()).containsExactly("kitchen");

          far.setHealthy(false);
          Await.until("it is not listed", () -> client.getInstances("kitchen").isEmpty());
        });
  }

  @Test
  void healthAndMetersShowTheNode() {
    app.withBean(SimpleMeterRegistry.class)
        .run(
            context -> {
              assertThat(context.getBean(MeterRegistry.class).find("earshot.links").gauge())
                  .isNotNull();
              HealthIndicator indicator = context.getBean(HealthIndicator.class);
              assertThat(indicator.health().getStatus()).isEqualTo(Status.UP);
              assertThat(indicator.health().getDetails()).containsEntry("neighbors", 0L);

              context.getBean(Earshot.class).close();
              Await.until("it is down", () -> indicator.health().getStatus().equals(Status.DOWN));
            });
  }

  @Test
  void eachPartBacksOff() {
    app.withPropertyValues("earshot.enabled=false")
        .run(context -> assertThat(context).doesNotHaveBean(Earshot.class));
    app.withClassLoader(
            new FilteredClassLoader(
                BOOT_4,
                "org.springframework.boot.actuate",
                "org.springframework.cloud",
                "io.micrometer"))
        .run(
            context ->
                assertThat(context)
                    .hasSingleBean(Earshot.class)
                    .doesNotHaveBean("earshotHealthIndicator")
                    .doesNotHaveBean("earshotDiscoveryClient")
                    .doesNotHaveBean("earshotMeters"));
    Earshot own = line.start("own");
    app.withBean(Earshot.class, () -> own)
        .withBean(Advertisement.class, () -> Services.on(own).advertise(Service.of("mine", 1)))
        .withBean("earshotHealthIndicator", String.class, () -> "mine")
        .run(
            context -> {
              assertThat(context).getBean(Earshot.class).isSameAs(own);
              assertThat(context)
                  .doesNotHaveBean(WebServerAdvertiser.class)
                  .doesNotHaveBean(HealthIndicator.class);
            });
  }

  @Test
  void theLoadBalancersCacheIsOffUnlessTheAppWantsIt() {
    String cache = "spring.cloud.loadbalancer.cache.enabled";
    ApplicationContextRunner bare =
        new ApplicationContextRunner().withInitializer(new LoadBalancerDefaults());
    bare.run(context -> assertThat(context.getEnvironment().getProperty(cache)).isEqualTo("false"));
    bare.withPropertyValues(cache + "=true")
        .run(context -> assertThat(context.getEnvironment().getProperty(cache)).isEqualTo("true"));
  }

  private static List<ServiceInstance> ownInstances(Earshot node) {
    try (ServiceView view = Services.on(node).find("kitchen")) {
      view.whenReady().join();
      return view.all();
    }
  }
}
