package spring;

import dev.earshot.services.Services;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cloud.client.loadbalancer.LoadBalanced;
import org.springframework.context.annotation.Bean;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestTemplate;

/** A kitchen that calls itself by its name. */
@SpringBootApplication
@RestController
public class Main {
  public static void main(String[] args) {
    try (var app = SpringApplication.run(Main.class, args)) {
      app.getBean(Services.class).find("kitchen").whenAvailable().join();
      RestTemplate client = app.getBean(RestTemplate.class);
      String health = client.getForObject("http://kitchen/actuator/health", String.class);
      String meters = client.getForObject("http://kitchen/actuator/metrics", String.class);
      System.out.println("served: " + client.getForObject("http://kitchen/dish", String.class));
      System.out.println("health: " + health.contains("\"neighbors\":0"));
      System.out.println("meters: " + meters.contains("earshot.links"));
    }
  }

  @Bean
  @LoadBalanced
  RestTemplate client() {
    return new RestTemplate();
  }

  @GetMapping("/dish")
  String dish() {
    return "soup";
  }
}
