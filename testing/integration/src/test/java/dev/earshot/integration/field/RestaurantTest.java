package dev.earshot.integration.field;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.lab.Await;
import dev.earshot.lab.Host;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * The sample's jars on Spring Boot 4: a till, and two kitchens beyond a relay. It runs only with
 * {@code -Drestaurant}, since three such apps would starve the tests beside it.
 */
@Tag("lab")
@EnabledIfSystemProperty(named = "restaurant", matches = ".*")
class RestaurantTest {
  private static final Path SAMPLE = Path.of("../../samples/restaurant");

  @RegisterExtension final Field field = new Field("jdk");
  private final Host till = field.host("till").plug("front", "10.1.0.1/24");

  @Test
  void ordersReachBothKitchensAndNoneFailsWhenOneShutsDown() {
    Host relay = field.host("relay").plug("front", "10.1.0.2/24").plug("back", "10.2.0.2/24");
    field.startAs(relay, "restaurant", "relay");
    start(till, "till", "--management.endpoint.health.show-details=always");
    Process anna = start(field.host("anna").plug("back", "10.2.0.3/24"), "kitchen", "--cook=anna");
    start(field.host("ben").plug("back", "10.2.0.4/24"), "kitchen", "--cook=ben");
    Await.until("the till runs", () -> curl("actuator/health").contains("\"neighbors\":1"));
    Await.until("anna cooks", () -> order().contains("anna"));
    Await.until("ben cooks", () -> order().contains("ben"));

    anna.destroy();

    List<String> tickets = new ArrayList<>();
    Await.until("anna has left", () -> tickets.add(order()) && !anna.isAlive());
    assertThat(tickets).allMatch(ticket -> ticket.contains("\"dish\":\"soup\""));
    assertThat(Stream.generate(this::order).limit(4)).allMatch(ticket -> ticket.contains("ben"));
  }

  private String order() {
    return curl("orders -d dish=soup");
  }

  private String curl(String pathAndOptions) {
    return till.run("curl -s -m 30 http://127.0.0.1:8080/" + pathAndOptions + " || true");
  }

  private static Process start(Host host, String app, String property) {
    File jar = SAMPLE.resolve(app + "/target/" + app + ".jar").toFile();
    assertThat(jar).as("Build it first, with mvn -Dquick -DskipTests package").exists();
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    return host.launch(
        new ProcessBuilder(
                java,
                "-Xmx128m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-jar",
                jar.getPath(),
                property)
            .redirectErrorStream(true)
            .redirectOutput(new File("target/" + host.name() + ".log")));
  }
}
