package dev.earshot.samples.till;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cloud.client.loadbalancer.LoadBalanced;
import org.springframework.context.annotation.Bean;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestClientException;

/** Passes each order on to {@code http://kitchen}, which is whichever kitchen is next in turn. */
@SpringBootApplication
public class Till {
  record Ticket(String cook, int number, String dish) {}

  public static void main(String[] args) {
    SpringApplication.run(Till.class, args);
  }

  @Bean
  @LoadBalanced
  RestClient.Builder restClients() {
    return RestClient.builder();
  }

  @RestController
  static class Orders {
    private final RestClient kitchen;

    Orders(RestClient.Builder restClients) {
      kitchen = restClients.baseUrl("http://kitchen").build();
    }

    @PostMapping("/orders")
    @Nullable Ticket order(@RequestParam("dish") String dish) {
      return kitchen.post().uri("/orders?dish={dish}", dish).retrieve().body(Ticket.class);
    }

    @ExceptionHandler({IllegalStateException.class, RestClientException.class})
    ProblemDetail noKitchen(RuntimeException cause) {
      return ProblemDetail.forStatusAndDetail(
          HttpStatus.SERVICE_UNAVAILABLE, "No kitchen took the order: " + cause.getMessage());
    }
  }
}
