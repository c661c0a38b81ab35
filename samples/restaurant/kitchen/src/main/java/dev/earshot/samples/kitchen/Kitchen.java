package dev.earshot.samples.kitchen;

import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** Takes orders. Its {@code application.yml} is all that lets tills find it. */
@SpringBootApplication
@RestController
public class Kitchen {
  record Ticket(String cook, int number, String dish) {}

  private final String cook;
  private final AtomicInteger orders = new AtomicInteger();

  Kitchen(@Value("${cook}") String cook) {
    this.cook = cook;
  }

  public static void main(String[] args) {
    SpringApplication.run(Kitchen.class, args);
  }

  @PostMapping("/orders")
  Ticket order(@RequestParam("dish") String dish) {
    return new Ticket(cook, orders.incrementAndGet(), dish);
  }
}
